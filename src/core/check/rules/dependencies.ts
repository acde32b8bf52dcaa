import { reference, say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Backlog } from '../../backlog/backlog.ts';
import type { Blocker } from '../../backlog/blockers.ts';
import type { Unclear } from '../../backlog/relationships/index.ts';
import { blockerList, explainProblem } from '../../backlog/wording/phrases.ts';
import type { Ref } from '../../tracker/ref.ts';
import type { Finding } from '../changes/finding.ts';
import type { RuleReport } from '../verdict.ts';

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
export function nearMiss(unclear: Unclear): Finding {
  const { what, fix } = explainProblem({ kind: 'unclear_text', unclear });
  return { code: 'unclear-text', subject: unclear.text, message: what, suggestion: fix, isAdvice: true };
}

export function checkDependencies(waits: Wait[]): RuleReport {
  const findings = waits
    .filter(({ blocker }) => blocker.state !== 'done')
    .map(
      ({ waiter, blocker }): Finding => ({
        code: 'open-blocker',
        subject: blocker.ref,
        message: say`${waiter ? reference(waiter) : 'This pull request'} waits on ${blockerList([blocker])}.`,
        suggestion:
          blocker.state === 'open'
            ? say`Finish that first. The check runs again when it closes.`
            : explainProblem({ kind: 'stuck_blocker', blocker }).fix,
        isUnevaluated: blocker.state === 'unreadable',
      }),
    );
  const summary =
    waits.length === 0
      ? 'Waits on nothing.'
      : `${waits.length - findings.length} of ${count(waits.length, 'blocker')} done.`;
  return { findings, summary: say`${summary}` };
}
