import type { Verdict } from '../../core/check/verdict.ts';
import { checkOutput, pausedOutput } from '../../core/check/wording.ts';
import { installedAt } from '../../core/reconcile/installation.ts';
import { localRef } from '../../core/tracker/ref.ts';
import type { Pull } from '../../core/trail/pull.ts';
import type { ConfigError } from '../../lib/settings/config-error.ts';
import { fingerprint } from '../../lib/text/fingerprint.ts';
import { checkConfigRepair } from '../check/run-check.ts';
import type { Tracker } from '../ports/ports.ts';
import { asksForCheck, isNamedBy, queuedCommitsOf, type Trigger } from '../ports/trigger.ts';
import { readOrNote } from '../ports/unread.ts';
import type { Executor } from './write/executor.ts';

/**
 * With a bad configuration no rule can be applied, but a required check must still conclude.
 * Only a pull request that mends the file, and does nothing else, passes.
 */
export async function checkWhilePaused(
  tracker: Tracker,
  error: ConfigError,
  cause: Trigger,
  executor: Executor,
): Promise<void> {
  if (cause.pulls.length + cause.commits.length === 0) return;
  const since = installedAt(await tracker.listLabels()) ?? 0;
  for (const pull of await tracker.pulls.list()) {
    if (pull.state !== 'open' || !isNamedBy(cause, pull)) continue;
    const own = (await tracker.checks.read(pull.head))?.own;
    const isAskedFor = asksForCheck(cause, pull) || cause.newComments.length > 0;
    if (pull.createdAt < since && !own && !isAskedFor) continue;
    const verdict = await readOrNote(localRef(pull.number), judgeRepair(tracker, pull), executor.noteUnread);
    const output = verdict
      ? { conclusion: verdict.conclusion, ...checkOutput(verdict, []) }
      : pausedOutput(error);
    const inputs = fingerprint(output);
    const groups = queuedCommitsOf(cause, pull.number);
    const isCurrent = own?.inputs === inputs && !cause.reruns.includes(pull.head);
    for (const commit of [...groups, ...(isCurrent ? [] : [pull.head])]) {
      await executor.attempt({
        kind: 'publish_check',
        pull: pull.number,
        commit,
        inputs,
        startedAt: tracker.now(),
        ...output,
      });
    }
  }
}

async function judgeRepair(tracker: Tracker, pull: Pull): Promise<Verdict | undefined> {
  const delta = await tracker.pulls.readDelta(pull);
  return delta && checkConfigRepair(tracker.code, delta);
}
