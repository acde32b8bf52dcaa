import { skipGroup, startsWithDigit, type Token, textAt } from './tokens.ts';
import type { RelationType } from './types.ts';

/**
 * How a phrase behaves in a sentence.
 * - `plain` means the relationship wherever it stands: "depends on".
 * - `everyday` has other uses too, so it must be followed by references and little else: "needs".
 * - `governed` counts only after a subject or auxiliary: "will replace", "should be merged after".
 * - `noun` names a field or section and takes no subject: "Dependencies".
 * - `trailer` is as often said of something just mentioned, so it must open its line: "Tracked in".
 */
export type Usage = 'plain' | 'everyday' | 'governed' | 'noun' | 'trailer';

/** `closes` and `replaced_by` are recognised so that their references are not taken for something else. */
export type Meaning = RelationType | 'closes' | 'replaced_by';

export interface Phrase {
  meaning: Meaning;
  usage: Usage;
  /** The position after the phrase. */
  end: number;
}

const ACT = 'merge|land|start|begin|ship|proceed|implement|do|review|deploy|release';
/** Said with "before", these describe a bug's history rather than an order of work. */
const FUNCTION = 'work|pass|build|compile|continue|finish|fix|test';
const ACTED =
  'merged|landed|started|done|shipped|implemented|completed|finished|fixed|reviewed|released|tackled|deployed|tested|addressed|resolved|built';

const PART = 'part|phase|step|task|slice|story|stage';
const ORDINAL = 'N|one|two|three|a|b|c|d';
/** "2", "2a", "2.1" */
const NUMBER = /^\d+(?:\.\d+)*[a-z]?$/;

/** `a|b` is a choice, a final `?` makes a word optional, and `N` is any number. */
export const VOCABULARY: [Meaning, Usage, string[]][] = [
  [
    'depends_on',
    'plain',
    [
      'depends|depend|dependent|dependant|depending on|upon',
      'dependson|blockedby',
      'blocked|gated upstream? by|on|until|behind|pending',
      'waiting|waits|wait on|for|until',
      'stacked on|upon',
      'stacked on top of',
      'on hold until|pending',
      'hold|holding off? until',
      'draft|paused|parked|deferred|postponed until|pending',
      'keep|keeping|leave|leaving this|it? in|as a? draft until',
      'has a hard? dependency on',
      `${ACT} this? only? after|once`,
      `not ${ACT} this? pr|issue? until|before|till|without`,
      `not to? be ${ACTED} until|before|till|without`,
      `not ${FUNCTION} this? until|till|without`,
      'not start? work|working on this until|before|till',
      'not pick this? up until|before|till',
      'not start|begin on this until|before|till',
      'work on this only? after|once',
      `best ${ACTED} after|once`,
      'contingent on|upon',
    ],
  ],
  [
    'depends_on',
    'everyday',
    ['depends|requires|needs|need|awaiting|awaits', 'requires that', 'relies on|upon'],
  ],
  [
    'depends_on',
    'governed',
    [
      'require that?',
      'rely on|upon',
      `${ACTED} only? after|once`,
      'go|come in? after',
      'picked up only? after|once',
      'worked on only? after|once',
    ],
  ],
  [
    'depends_on',
    'noun',
    [
      'blocking? dependencies|dependency|deps',
      'dependency on',
      'blockers|blocker|prerequisites|prerequisite|prereqs|prereq|predecessors|preconditions|precondition',
      'pre requisites|requisite|reqs|req',
    ],
  ],
  [
    'blocks',
    'plain',
    [
      'unblocks',
      'required|needed for|by',
      'required|needed in? order? to unblock|finish|complete|implement',
      'prerequisite|prereq|blocker|dependency for|of|to',
      'pre requisite|req for|of|to',
      'need this pr|issue|change|fix? for',
      'depended on|upon by',
      'merge|land this? before',
      'complete|do|finish|fix|implement|resolve|ship this before',
    ],
  ],
  ['blocks', 'everyday', ['blocks|blocking|unlocks']],
  [
    'blocks',
    'governed',
    ['block|unblock|precede', 'merged|landed|done|completed|fixed|resolved|implemented|finished before'],
  ],
  ['blocks', 'noun', ['dependents|dependants']],
  [
    'related_to',
    'plain',
    ['related|relates|relate to|with?', 'relatedto', 'related discussion|discussions|work'],
  ],
  [
    'supersedes',
    'plain',
    [
      'supersedes|supercedes|superseeds|supersede|supercede',
      'supersedes|supercedes|replaces and|&|/ closes',
      'replacement for',
    ],
  ],
  ['supersedes', 'everyday', ['replaces|superseding|superceding']],
  ['supersedes', 'governed', ['replace']],
  [
    'child_of',
    'plain',
    [
      'child issue|task|story|ticket? of',
      'childof',
      'belongs to|under the? epic|parent',
      'tracked by|under',
      'tracked in|by|under the? epic|parent|umbrella',
      'under epic',
      'part of',
      `${PART} ${ORDINAL} of`,
      `implements|covers|delivers ${PART} ${ORDINAL} of`,
      `${PART} N of|/ N of|for`,
      'sub issue|task|epic N? of|for',
      'subissue|subtask N? of|for',
      'slice of',
    ],
  ],
  [
    'child_of',
    'noun',
    [
      'parent epic|initiative|roadmap|tracker|spec|plan|workstream?',
      'parent user story',
      'related? epic',
      'epic|parent link|ref|reference',
      'tracking|umbrella|meta issue',
      'umbrella|tracker',
    ],
  ],
  ['child_of', 'trailer', ['tracked in']],
  ['related_to', 'noun', ['upstream tracking issue']],
  [
    'parent_of',
    'plain',
    ['parent issue|epic|task? of', 'has sub|child issues|tasks', 'has subissues|subtasks|children'],
  ],
  ['parent_of', 'everyday', ['was? split up? into', 'has been split up? into']],
  [
    'follow_up',
    'plain',
    [
      'follow|follows|following up|ups to|from|on|of|for|in?',
      'followup|followups to|from|on|of|for|in?',
      'follow up|on pr|issue|task|work? to|from|of|for',
    ],
  ],
  ['closes', 'plain', ['closes|close|fixes|fix|resolves|resolve|implements|addresses']],
  ['replaced_by', 'plain', ['superseded|superceded|replaced by']],
];

interface Branch {
  next: Map<string, Branch>;
  entry?: Omit<Phrase, 'end'>;
}

function insert(branch: Branch, pattern: string[], entry: Omit<Phrase, 'end'>): void {
  const [slot, ...rest] = pattern;
  if (slot === undefined) {
    branch.entry = entry;
    return;
  }
  if (slot.endsWith('?')) insert(branch, rest, entry);
  for (const word of slot.replace('?', '').split('|')) {
    const child = branch.next.get(word) ?? { next: new Map() };
    branch.next.set(word, child);
    insert(child, rest, entry);
  }
}

const root: Branch = { next: new Map() };
for (const [meaning, usage, patterns] of VOCABULARY) {
  for (const pattern of patterns) insert(root, pattern.split(' '), { meaning, usage });
}

/** The longest phrase that starts at `at`. */
export function phraseAt(tokens: Token[], at: number): Phrase | undefined {
  let longest: Phrase | undefined;
  let branch = root.next.get(textAt(tokens, at));
  for (let end = at + 1; branch; end++) {
    if (branch.entry) longest = { meaning: branch.entry.meaning, usage: branch.entry.usage, end };
    const text = textAt(tokens, end);
    const isNumber = startsWithDigit(text) && NUMBER.test(text);
    branch = branch.next.get(isNumber ? 'N' : text);
    // "Step 3 (rollout) of"
    if (isNumber) end = skipGroup(tokens, end + 1) - 1;
  }
  return longest;
}

export function typeOf({ meaning }: Phrase): RelationType | undefined {
  return meaning === 'closes' || meaning === 'replaced_by' ? undefined : meaning;
}

const INVERSES: Partial<Record<Meaning, RelationType>> = {
  depends_on: 'blocks',
  blocks: 'depends_on',
  related_to: 'related_to',
  follow_up: 'follow_up',
  replaced_by: 'supersedes',
};

/** The edge from this issue when it is the phrase's object: "#1 depends on this". */
export function inverseOf({ meaning }: Phrase): RelationType | undefined {
  return INVERSES[meaning];
}
