import { wordSet } from '../../../../lib/text/words.ts';

const ISSUE_NOUN_LIST = `issue issues pr prs pull request requests ticket tickets task tasks story stories bug bugs
  feature features epic epics item items mr rfc prd`;

/** What people call the thing that a reference names. */
export const ISSUE_NOUNS = wordSet(ISSUE_NOUN_LIST);

/** Words between a keyword and its references that change nothing: "on both upstream PRs #1 and #2". */
export const FILLERS = wordSet(`${ISSUE_NOUN_LIST} the both also upstream github open draft companion tracking
  umbrella parent meta merging landing completing finishing resolving fixing following these my earlier
  previous old original two three closed`);

/** Without a colon, these only say what kind of issue a reference is: "epic #1", "tracking issue #1". */
export const KINDS_OF_PARENT = wordSet('epic tracking umbrella meta');

/** What "this …" may be when it means the issue itself. */
export const SELF_NOUNS =
  wordSet(`${ISSUE_NOUN_LIST} one change changes work patch fix branch commit implementation
  proposal refactor effort slice spike chore subtask cleanup migration rewrite upgrade follow up followup phase sub
  subissue enhancement initiative`);

/** Nouns for the content of another issue, so that "the changes in #1" stands for #1. */
export const WORK_NOUNS =
  wordSet(`fix fixes change changes work patch implementation refactor support completion
  updates upgrades`);

export const PRESENT_AUXILIARIES =
  wordSet(`is are am be being do does has have will shall must can should need needs
  to remains stays`);

/** Adverbs and the like that leave a statement as firm as it was. */
export const NEUTRAL_WORDS = wordSet(`also still currently now directly strictly only just therefore thus
  additionally further please temporarily hard completely fully entirely effectively technically first
  definitely actually really strongly closely heavily logically very obviously clearly essentially basically
  mainly primarily unfortunately sadly ultimately explicitly absolutely`);

/** What may come between "is" and a noun: "is a small follow-up to", "is the second part of". */
export const DETERMINERS = wordSet(
  `a an the another small quick minor direct second third fourth last final next`,
);

export const HEDGES =
  wordSet(`may might could would maybe perhaps possibly probably likely potentially seems seem
  appears looks sounds presumably partially partly somewhat loosely`);

export const NEGATIONS = wordSet(`not no never none nothing neither nor non without n na nil`);

export const ARTICLES = wordSet('the a an our its their');

export const PAST = wordSet(`was were had did used previously formerly originally initially`);

/** Words that head a notice and so leave the issue as its subject: "Note: depends on #1". */
export const NOTICES =
  wordSet(`note notes nb important warning caution attention status update edit wip draft ps
  fyi up blocked hold merge relationships relationship relations links dependencies dependency context
  order sequencing reviewers`);

/** Verbs with which an author describes the issue itself: "Adds a cache and depends on #1". */
export const CHANGE_VERBS =
  wordSet(`adds removes updates moves makes introduces implements extracts renames refactors
  improves changes drops switches ports bumps upgrades builds uses enables extends reverts fixes closes resolves
  addresses combines consolidates includes reworks rewrites`);

/** After one of these, the reference before it is the subject of a new clause. */
export const FINITE_VERBS =
  wordSet(`is was has had does did will would can could may might depends blocks needs
  requires covers tracks contains shows explains describes handles provides comes stems lies supersedes replaces follows
  ${[...CHANGE_VERBS].join(' ')}`);

/** Words that can follow a reference without making it an adjective ("#2 screws") or a subject. */
export const CONNECTIVES =
  wordSet(`and or but so for to which where because since as before first being with from
  until too if unless by merged landed done completed fixed closed resolved implemented merging landing
  getting now though via that instead otherwise`);

export const RELATIVES = wordSet('which that who whose where whether when while because if unless');

export const CONDITIONS = wordSet(
  'if unless whether when whenever suppose assuming imagine e.g. example say',
);

/** A title with one of these points at a reference, or weakens it, rather than naming it. */
export const POINTERS =
  wordSet(`see cf. e.g. like unlike as similar than how what whatever except instead vs. after
  before optional optionally soft nice ideally related unrelated independent independently parallel conflicts
  duplicate context background reference references refs ref note notes example history downstream enables
  consumers consumed future later follow followup already bump bumps bumped update updated upgrade upgraded
  discussion discussed mentioned reported found noticed seen out tbd child children sub subtasks sibling siblings
  dropped removed replaced superseded moved split dependents unlocks other others feeds overlaps touches affects
  informs shares used coordinate avoid`);

/** Sub-labels that narrow a list of dependencies and keep its direction. */
export const QUALIFIERS =
  wordSet(`hard required direct internal external upstream open known current technical
  other key remaining linked github cross repo`);

/** What announces a list of blockers: "the following PRs being merged first". */
export const AWAITED_LIST =
  /^(?:the following|these)(?: \w+){0,2} (?:is|are|being|to be|have been) \w+(?: first)?$/;
