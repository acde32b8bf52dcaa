import { InvalidArgumentError, Option } from 'commander';
import type { CliCommand } from './command.ts';
import { oneOf, positiveNumber } from './io/arguments.ts';

function windowDays(text: string): number {
  const days = Number(/^(\d{1,2})\s*(?:d|days?)?$/i.exec(text.trim())?.[1]);
  if (days >= 1 && days <= 90) return days;
  throw new InvalidArgumentError('Give a number of days from 1 to 90.');
}

export function addReportCommand(program: CliCommand): void {
  program
    .command('report')
    .summary('show what is moving, what is stuck and what to start')
    .description(
      'Prints the dashboard as markdown, as JSON, or as one self-contained page with the whole graph.',
    )
    .addOption(
      new Option('--format <format>', 'markdown, json or html (default: by --output, else markdown)')
        .argParser(oneOf(['markdown', 'json', 'html']))
        .conflicts(['json', 'html']),
    )
    .addOption(new Option('--html', 'short for --format html').conflicts('json'))
    .option('-o, --output <file>', 'write it to this file')
    .option('--agents <number>', 'how many agents the estimates assume', positiveNumber)
    .option('--window <days>', 'how many days the metrics cover', windowDays)
    .addOption(
      new Option('--publish', 'also update the dashboard issue, and escalate stuck reviews').conflicts(
        'from',
      ),
    )
    .sourceOptions()
    .examples('signalbox report', 'signalbox report -o report.html')
    .runs(() => import('./commands/report.ts'), 'report');
}
