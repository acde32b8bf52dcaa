import { setTimeout as sleep } from 'node:timers/promises';
import { Archived } from '../../errors.ts';
import { describeRun } from '../../messages/effects.ts';
import { describeObserving } from '../../messages/observation.ts';
import { describePostponed } from '../../messages/postponed.ts';
import { loadConfig } from '../../workflows/load-config.ts';
import { reconcileAndWait } from '../../workflows/maintain.ts';
import { hasAudience, reportOnSchedule } from '../../workflows/publish-report.ts';
import { trigger } from '../../workflows/trigger.ts';
import { Writer } from '../../workflows/writer.ts';
import { openRepository } from '../github.ts';
import { namedConfig } from '../sources.ts';
import {
  clearProgress,
  EXIT,
  type ExitCode,
  note,
  print,
  printJson,
  showProgress,
  type Terminal,
} from '../terminal.ts';
import { effectPrinter, noteFailures, noteUnread, noteWait, requireWriteAccess } from '../writing.ts';

export interface SweepFlags {
  repo?: string;
  config?: string;
  dryRun?: boolean;
  all?: boolean;
  /** Observe, as if installed then. */
  since?: number;
  json?: boolean;
}

export async function sweep(terminal: Terminal, flags: SweepFlags): Promise<ExitCode> {
  const repository = await openRepository(terminal, flags.repo, 'write');
  const config = await loadConfig(namedConfig(terminal, flags.config) ?? repository);
  const isObserving = config.isObserving || flags.since !== undefined;
  const isDryRun = isObserving || (flags.dryRun ?? false);
  if (!isDryRun) await requireWriteAccess(repository);
  const onEffect = effectPrinter(terminal, { json: flags.json, showsText: isObserving });
  const writer = new Writer(repository, { isDryRun, onEffect });
  if (isObserving) writer.observe(flags.since);
  const pass = await reconcileAndWait(repository, config, trigger({ isSweep: true }), writer, {
    includesOld: flags.all,
    sleep: (ms, isForBudget) => {
      if (!isForBudget) showProgress(terminal, 'Giving new issues a moment to be labelled…');
      else if (ms > 0) noteWait(terminal, ms);
      return sleep(ms);
    },
  });
  // The list is to be that of the App's and the Action's scheduled sweeps.
  if (isObserving && hasAudience(config)) await reportOnSchedule(repository, config, writer);

  clearProgress(terminal);
  if (pass.isArchived) throw new Archived();
  const { examined, recheck, postponed = [] } = pass;
  const effects = writer.applied;
  const failures = noteFailures(terminal, writer);
  const unread = noteUnread(terminal, writer);
  if (flags.json)
    printJson(terminal.stdout, {
      dry_run: isDryRun,
      observing: isObserving,
      examined,
      effects,
      failures,
      unread,
      postponed,
    });
  else
    print(terminal.stdout, [
      describeRun({ examined, changes: effects.length, failures: failures.length, isDryRun }),
    ]);
  if (isObserving) note(terminal, describeObserving(writer.observedSince));
  if (recheck) note(terminal, describePostponed(postponed.length, recheck.at - repository.now()));
  return writer.hasFailed ? EXIT.remoteFailure : EXIT.done;
}
