import { prioritiesJson } from '../../src/core/backlog/wording/priorities-json.ts';
import { localRef } from '../../src/core/tracker/ref.ts';
import { readPriorities } from '../../src/usecases/backlog/read-backlog.ts';
import { sourcesOf } from '../../src/usecases/claims/ledger.ts';
import { loadConfig } from '../../src/usecases/config/load-config.ts';
import type { ConfigSource, Tracker } from '../../src/usecases/ports/ports.ts';
import { trigger } from '../../src/usecases/ports/trigger.ts';
import { reconcile } from '../../src/usecases/reconcile/reconcile.ts';
import { Executor } from '../../src/usecases/reconcile/write/executor.ts';
import { recordedTracker } from './recorded-tracker.ts';
import { type RecordedSnapshot, toYaml } from './snapshot.ts';

/** What Signalbox makes of a snapshot, by file name: the effects of one pass, and the ranking. */
export async function replay(
  snapshot: RecordedSnapshot,
  live?: Tracker & ConfigSource,
): Promise<Record<string, string>> {
  const tracker = recordedTracker(snapshot, live);
  const config = await loadConfig(tracker);
  const { issue } = snapshot;
  const cause = trigger(
    issue === undefined ? { isSweep: true } : { named: [localRef(issue)], pulls: [issue] },
  );
  const executor = new Executor(tracker, { isDryRun: true });
  await reconcile(tracker, config, cause, executor);
  const { priorities } = await readPriorities(sourcesOf(tracker, config));
  return { 'effects.yml': toYaml(executor.applied), 'priorities.yml': toYaml(prioritiesJson(priorities)) };
}
