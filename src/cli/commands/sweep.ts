import { setTimeout as sleep } from 'node:timers/promises';
import type { Effect } from '../../decide/effects.ts';
import { Archived, RemoteError } from '../../errors.ts';
import { plain } from '../../markdown/build.ts';
import { describeEffect, describeRun } from '../../messages/effects.ts';
import { describePostponed } from '../../messages/postponed.ts';
import { count } from '../../text/words.ts';
import { loadConfig } from '../../workflows/load-config.ts';
import { reconcileAndWait } from '../../workflows/maintain.ts';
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

export interface SweepFlags {
  repo?: string;
  config?: string;
  dryRun?: boolean;
  all?: boolean;
  json?: boolean;
}

export async function sweep(terminal: Terminal, flags: SweepFlags): Promise<ExitCode> {
  const isDryRun = flags.dryRun ?? false;
  const repository = await openRepository(terminal, flags.repo, 'write');
  const access = isDryRun ? undefined : await repository.readAccess();
  if (access?.isArchived) throw new Archived();
  if (access?.role === 'read') {
    throw new RemoteError(`This token has no write access to ${repository.home.repo}. Use one that has.`);
  }
  const config = await loadConfig(namedConfig(terminal, flags.config) ?? repository);
  const onEffect = (effect: Effect): void => {
    clearProgress(terminal);
    if (!flags.json) print(terminal.stdout, [plain(describeEffect(effect))]);
  };
  const writer = new Writer(repository, { isDryRun, onEffect });
  const pass = await reconcileAndWait(repository, config, trigger({ isSweep: true }), writer, {
    includesOld: flags.all,
    sleep: (ms, isForBudget) => {
      if (!isForBudget) showProgress(terminal, 'Giving new issues a moment to be labelled…');
      else if (ms > 0)
        note(
          terminal,
          `Waiting ${count(Math.ceil(ms / 1000), 'second')}, to stay within GitHub's rate limits.`,
        );
      return sleep(ms);
    },
  });

  clearProgress(terminal);
  if (pass.isArchived) throw new Archived();
  const { examined, recheck, postponed = [] } = pass;
  const effects = writer.applied;
  const failures = writer.failures.map(({ effect, error }) => ({ effect, message: error.message }));
  for (const { effect, message } of failures)
    note(terminal, `Failed: ${plain(describeEffect(effect))}. ${message}`);
  if (flags.json) printJson(terminal.stdout, { dry_run: isDryRun, examined, effects, failures, postponed });
  else
    print(terminal.stdout, [
      describeRun({ examined, changes: effects.length, failures: failures.length, isDryRun }),
    ]);
  if (recheck) note(terminal, describePostponed(postponed.length, recheck.at - repository.now()));
  return failures.length > 0 ? EXIT.remoteFailure : EXIT.done;
}
