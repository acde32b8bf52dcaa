import { reference, say, series } from '../../../lib/markdown/build.ts';
import { findRefs } from '../../backlog/relationships/index.ts';
import type { Home, Ref } from '../../tracker/ref.ts';
import { failed, fault, passed } from './shared/outcome.ts';
import type { Facts, Fault, Outcome } from './shared/types.ts';

const DONE =
  /\b(?:close[sd]?|merged|done|resolve[sd]|completed?|fixe[sd]|landed|finished|shipped|depends on|blocked by)\b/i;
const OPEN = /\b(?:(?:is|are|stays?|remains?|still|left|kept) open|not (?:be |yet )?closed)\b|\d open$/i;
const MERGED =
  /^(?:(?:the|this) )?(?:(?:pr|pull request|(?:feature )?branch|changes?|code) (?:(?:is|are|gets|was|has been) )?(?:\w+ and )?)?merged(?: (?:in)?to\b.*|\W*$| with (?:passing|green)\b.*)/i;
const OWN_ISSUE_CLOSED = /^(?:(?:the|this) )?(?:linked )?issue (?:is |gets )?closed\b/i;
const LATER =
  /\b(?:(?:after|on|upon|once) (?:the )?merged?|post-merge)\b|\b(?:deployed|released|published) (?:to|on) (?:prod|production|staging|npm|pypi)\b/i;

/** The issues whose state a sentence is about. */
export function issuesOf(text: string, home: Home): Ref[] {
  return DONE.test(text) || OPEN.test(text) ? findRefs(text, home) : [];
}

function stateFault(ref: Ref, wanted: 'open' | 'done', { issueStates }: Facts): Fault[] {
  const state = issueStates?.get(ref) ?? 'unknown';
  if (state === wanted) return [];
  const issue = reference(ref);
  if (state === 'unknown')
    return [
      fault(
        'issue-unknown',
        say`${issue} could not be read.`,
        say`Check the number, and the access to its repository.`,
        { detail: ref, isUnevaluated: true },
      ),
    ];
  const actual = { open: 'is still open', done: 'is closed', dropped: 'was closed without being done' }[
    state
  ];
  const suggestion =
    wanted === 'done' ? say`Finish it first, or close it with this pull request.` : say`Reopen it.`;
  return [fault('issue-state', say`${issue} ${actual}.`, suggestion, { detail: ref })];
}

function checkIssues(text: string, refs: Ref[], facts: Facts): Outcome {
  const wanted = OPEN.test(text) ? 'open' : 'done';
  const closing = facts.isMerged ? [] : refs.filter((ref) => facts.closes.includes(ref));
  const others = refs.filter((ref) => !closing.includes(ref));
  const named = (some: Ref[]) => series(some.map(reference));
  if (wanted === 'open' && closing.length > 0)
    return failed(
      fault(
        'issue-state',
        say`This pull request closes ${named(closing)}.`,
        say`Refer to it without a closing keyword.`,
      ),
    );
  if (others.length > 0 && !facts.issueStates)
    return passed('left_to_app', say`Git alone does not know the state of ${named(others)}.`);
  const faults = others.flatMap((ref) => stateFault(ref, wanted, facts));
  if (faults.length > 0) return failed(...faults);
  if (closing.length > 0) return passed('deferred', say`The merge closes ${named(closing)}.`);
  return passed('verified', say`${named(refs)}: ${wanted}. Only the state was checked.`);
}

/** Undefined for a sentence that neither GitHub's state nor the merge decides. */
export function checkState(text: string, facts: Facts): Outcome | undefined {
  const refs = issuesOf(text, facts.home);
  if (refs.length > 0) return checkIssues(text, refs, facts);
  const isAboutMerge = MERGED.test(text);
  if (facts.isMerged) {
    if (isAboutMerge) return passed('verified', say`The pull request is merged. Only that was checked.`);
    return OWN_ISSUE_CLOSED.test(text) && facts.closes.length > 0
      ? passed('attested', say`The merged pull request closes its issue.`)
      : undefined;
  }
  const isLater = isAboutMerge || OWN_ISSUE_CLOSED.test(text) || LATER.test(text);
  return isLater ? passed('deferred', say`Can only be true after the merge.`) : undefined;
}
