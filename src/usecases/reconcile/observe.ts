import type { Config } from '../../core/config/config.ts';
import { asksToObserve } from '../../core/config/observe.ts';
import { installedAt } from '../../core/reconcile/installation.ts';
import type { ConfigFile, ConfigSource, Tracker } from '../ports/ports.ts';
import type { Trigger } from '../ports/trigger.ts';
import type { Executor } from './write/executor.ts';

type Source = Tracker & ConfigSource;

/** The file that turns observing on, valid or not. The repository's own has the last word. */
export async function fileThatObserves(source: ConfigSource): Promise<ConfigFile | undefined> {
  const deciding = (await configFiles(source)).find(({ bytes }) => asksToObserve(bytes) !== undefined);
  return deciding && asksToObserve(deciding.bytes) ? deciding : undefined;
}

/**
 * Turns the writer to observing if the configuration says so, and returns the moment that is to count as
 * the installation where that is not the recorded one. Observing can store nothing, so it goes by the
 * configuration's history: it counts from when it was turned on, and its end starts the quiet period anew.
 */
export async function momentOfStart(
  source: Source,
  config: Config,
  cause: Trigger,
  executor: Executor,
): Promise<number | undefined> {
  if (config.isObserving) executor.observe();
  if (!executor.isObserving)
    return cause.isSweep && (await wasObservedSinceInstallation(source)) ? source.now() : undefined;
  const recorded = installedAt(await source.listLabels());
  const since = recorded ?? executor.observedSince ?? (await turnedOnAt(source)) ?? source.now();
  executor.observe(since);
  return recorded === undefined ? since : undefined;
}

async function configFiles(source: ConfigSource): Promise<ConfigFile[]> {
  return [await source.readConfigFile(), await source.readDefaultsFile?.()].filter((file) => !!file);
}

async function turnedOnAt(source: Source): Promise<number | undefined> {
  const file = await fileThatObserves(source);
  let since: number | undefined;
  for await (const { at, bytes } of file ? source.activity.configVersions(file.path) : []) {
    if (!asksToObserve(bytes)) break;
    since = at;
  }
  return since;
}

async function wasObservedSinceInstallation(source: Source): Promise<boolean> {
  const files = await configFiles(source);
  const recorded = files.length > 0 ? installedAt(await source.listLabels()) : undefined;
  if (recorded === undefined) return false;
  for (const file of files) {
    // A commit may carry any date, and one in the future would start the quiet period on every sweep.
    for await (const { at, bytes } of source.activity.configVersions(file.path, recorded))
      if (at <= source.now() && asksToObserve(bytes)) return true;
    if (asksToObserve(file.bytes) !== undefined) break;
  }
  return false;
}
