import { reference, say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Backlog } from '../../backlog/backlog.ts';
import type { Blocker } from '../../backlog/blockers.ts';
import type { Unclear } from '../../backlog/relationships/index.ts';
import { blockerList, explainProblem } from '../../backlog/wording/phrases.ts';
import { localRef, type Ref } from '../../tracker/ref.ts';
import { blockersNamedBy, statementsOf } from '../../trail/pull.ts';
import { readSpecRelationships } from '../../trail/spec.ts';
import { advice, type Finding, finding } from '../changes/finding.ts';
import type { Facts } from '../facts/facts.ts';
import { defineRule, ISSUE_STATE_LEFT, skipped } from './rule.ts';

export const dependencies = defineRule({
  id: 'dependencies',
  title: 'Finished blockers',
  description: 'Nothing that it, its issue or its spec waits on is open.',
  defaultLevel: 'error',
  isWaivable: true,
  appliesTo: ['work', 'revert', 'release', 'wording'],
  needs: ['pull', 'home', 'issues', 'specs'],
  lookUp: {
    backlog: (facts) => [
      ...blockersNamedBy(facts.pull, facts.home),
      ...blockersInSpecs(facts),
      ...facts.issues,
    ],
  },
  judge({ pull, home, issues, specs, backlog }) {
    const { closes, unclear } = statementsOf(pull, home);
    const nearMisses = unclear.map(nearMiss);
    if (!backlog)
      return { ...skipped(say`Needs GitHub.`), findings: nearMisses, leftOut: [ISSUE_STATE_LEFT] };
    const refs = blockersInSpecs({ specs, home });
    const named = [...blockersNamedBy(pull, home), ...refs];
    const own = pull.number ? localRef(pull.number) : undefined;
    const waits = waitsOf(backlog, { pull: own, issues, named }, closes);
    const open = waits.filter(({ blocker }) => blocker.state !== 'done');
    const summary =
      waits.length === 0
        ? say`Waits on nothing.`
        : say`${waits.length - open.length} of ${count(waits.length, 'blocker')} done.`;
    return { findings: [...open.map(openBlocker), ...nearMisses], summary, refs };
  },
});

function blockersInSpecs({ specs, home }: Pick<Facts, 'specs' | 'home'>): Ref[] {
  return specs.binding
    .flatMap(({ text }) => readSpecRelationships(text, home).declarations)
    .flatMap(({ type, to }) => (type === 'depends_on' ? to : []));
}

export interface Wait {
  /** The issue that waits. Absent when it is the pull request itself. */
  waiter: Ref | undefined;
  blocker: Blocker;
}

export interface Waiting {
  /** Absent before it is opened. */
  pull: Ref | undefined;
  issues: Ref[];
  /** What its body and its specs say it depends on. */
  named: Ref[];
}

/** Finished or not. What the merge itself will finish is left out. */
export function waitsOf(backlog: Backlog, { pull, issues, named }: Waiting, closes: readonly Ref[]): Wait[] {
  const own = [...backlog.resolveBlockers(named), ...(pull ? backlog.blockersOf(pull) : [])];
  const waits: Wait[] = [
    ...issues.flatMap((waiter) => backlog.blockersOf(waiter).map((blocker) => ({ waiter, blocker }))),
    ...own.map((blocker) => ({ waiter: undefined, blocker })),
  ];
  const seen = new Set([pull, ...closes]);
  return waits.filter(({ blocker }) => !seen.has(blocker.ref) && seen.add(blocker.ref));
}

/** Text in the description that reads like a relationship and declares none. */
function nearMiss(unclear: Unclear): Finding {
  const { what, fix } = explainProblem({ kind: 'unclear_text', unclear });
  return advice(finding('unclear-text', unclear.text, what, fix));
}

function openBlocker({ waiter, blocker }: Wait): Finding {
  const message = say`${waiter ? reference(waiter) : 'This pull request'} waits on ${blockerList([blocker])}.`;
  const fix =
    blocker.state === 'open'
      ? say`Finish that first. The check runs again when it closes.`
      : explainProblem({ kind: 'stuck_blocker', blocker }).fix;
  return {
    ...finding('open-blocker', blocker.ref, message, fix),
    isUnevaluated: blocker.state === 'unreadable',
  };
}
