import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { oneOf, positiveNumber } from './io/arguments.ts';
import type { ExitCode, Terminal } from './io/terminal.ts';
import { examples, withSourceOptions } from './options.ts';

const FORMAT_OF_FILE: Record<string, string> = { '.html': 'html', '.htm': 'html', '.json': 'json' };

function windowDays(text: string): number {
  const days = Number(/^(\d{1,2})\s*(?:d|days?)?$/i.exec(text.trim())?.[1]);
  if (days >= 1 && days <= 90) return days;
  throw new InvalidArgumentError('Give a number of days from 1 to 90.');
}

export function addReportCommand(
  program: Command,
  terminal: Terminal,
  finish: (code: ExitCode) => void,
): void {
  withSourceOptions(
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
      ),
  )
    .addHelpText('after', examples('signalbox report', 'signalbox report -o report.html'))
    .action(async (flags) => {
      const implied = FORMAT_OF_FILE[extname(flags.output ?? '').toLowerCase()] ?? 'markdown';
      const format = flags.json ? 'json' : flags.html ? 'html' : (flags.format ?? implied);
      finish(await (await import('./commands/report.ts')).report(terminal, { ...flags, format }));
    });
}
