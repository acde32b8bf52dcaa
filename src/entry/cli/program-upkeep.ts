import { InvalidArgumentError } from 'commander';
import type { CliCommand } from './command.ts';

function moment(text: string): number {
  const time = /^\d{4}-\d\d-\d\d(?:T|$)/.test(text.trim()) ? Date.parse(text.trim()) : Number.NaN;
  if (Number.isNaN(time)) throw new InvalidArgumentError('Write it like 2026-03-01 or 2026-03-01T09:00:00Z.');
  return time;
}

export function addUpkeepCommands(program: CliCommand): void {
  program
    .command('sweep')
    .summary('bring labels, links and comments up to date')
    .description(
      'Does once, for the whole repository, what the App and the Action do on each event. Needs write access. With observe: true in the configuration, it is always a dry run.',
    )
    .option('--dry-run', 'print the changes and make none')
    .option('--since <date>', 'change nothing, and show what an installation made then would do', moment)
    .option('--all', 'also tell issues older than the installation which labels they lack')
    .repositoryOptions()
    .runs(() => import('./commands/sweep.ts'), 'sweep');

  program
    .command('uninstall')
    .summary("remove Signalbox's comments, labels, links and refs")
    .description(
      'Removes what Signalbox made in the repository, closes its dashboard, and leaves what people made. Stop the App or the workflow first. Exits with 1 when work is left for another run.',
    )
    .option('--dry-run', 'print the changes and make none')
    .option('-y, --yes', 'do not ask first')
    .option('--force', 'go ahead although agents hold claims')
    .repositoryOptions()
    .examples('signalbox uninstall --dry-run', 'signalbox uninstall')
    .runs(() => import('./commands/uninstall.ts'), 'uninstall');
}
