import { mkdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { checkoutRoot } from '../../../adapters/git/plumbing/checkout.ts';
import { STATUS_NAME } from '../../../adapters/github/pulls/verdict-status.ts';
import { InputError, messageOf } from '../../../lib/errors.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { isWithin } from './edit-file.ts';
import { warnOfIgnored } from './ignored.ts';
import { type FileChange, planUpgrade } from './plan-upgrade.ts';

export interface UpgradeFlags {
  action?: string;
  dryRun?: boolean;
  json?: boolean;
}

export async function upgrade(
  terminal: Terminal,
  { action, dryRun = false, json }: UpgradeFlags,
): Promise<ExitCode> {
  const root = await checkoutRoot(terminal);
  const { changes, pinned } = await planUpgrade(root, terminal, action);
  const due = changes.filter(({ status }) => status !== 'kept');
  const outside = due.find(({ path }) => !isWithin(root, join(root, path)));
  if (outside)
    throw new InputError(`${outside.path} leads outside the repository. Put a file in place of the link.`);
  if (!dryRun) for (const change of due) await apply(root, change);

  const pathsOf = (...statuses: FileChange['status'][]): string[] =>
    changes.filter(({ status }) => statuses.includes(status)).map(({ path }) => path);
  const ignored = await warnOfIgnored(root, terminal, pathsOf('created', 'updated', 'kept'));
  if (pinned)
    terminal.note(`Note: the workflow uses ${pinned}. To move to another version, add --action with it.`);
  if (json) {
    terminal.printJson({
      dry_run: dryRun,
      created: pathsOf('created'),
      updated: pathsOf('updated'),
      removed: pathsOf('removed'),
      kept: pathsOf('kept'),
      conflicts: changes.flatMap(({ path, conflicts }) =>
        conflicts.map((conflict) => ({ path, ...conflict })),
      ),
      ignored,
    });
  } else {
    terminal.print([
      ...changes.map(({ status, path }) => `${status.padEnd(9)}${path}`),
      ...changes.flatMap(conflictLines),
      '',
      due.length === 0
        ? 'Everything is up to date. Nothing was changed.'
        : dryRun
          ? 'This was a dry run, so nothing was changed.'
          : `Read the changes with git diff, and commit them to the default branch. With the Action, the status to require is "${STATUS_NAME}".`,
    ]);
  }
  return EXIT.done;
}

function conflictLines({ path, conflicts }: FileChange): string[] {
  return conflicts.flatMap(({ setting, ours }) => [
    '',
    `Conflict in ${path}: you changed ${setting}, and your version stays. ${ours === undefined ? 'Signalbox no longer writes it.' : 'Signalbox now writes:'}`,
    ...(ours?.split('\n') ?? []).map((line) => `  ${line}`),
  ]);
}

async function apply(root: string, { path, content }: FileChange): Promise<void> {
  const file = join(root, path);
  try {
    if (content === undefined) {
      await rm(file);
      // This fails while the folder holds anything else.
      await rmdir(dirname(file)).catch(() => {});
    } else {
      await mkdir(dirname(file), { recursive: true });
      await writeFile(file, content);
    }
  } catch (error) {
    throw new InputError(
      `Cannot change ${path} (${messageOf(error)}). Fix that and run init --upgrade again.`,
    );
  }
}
