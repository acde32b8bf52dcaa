// The tables in docs/reference that are written from the lists in the source.
import { readFile } from 'node:fs/promises';
import { usageOf } from '../src/core/slash-commands/commands/help.ts';
import { COMMANDS } from '../src/core/slash-commands/commands/index.ts';
import { metricRows, ruleRows } from './rule-and-metric-tables.ts';
import { settingRows } from './settings-texts.ts';

export interface ReferenceTable {
  page: string;
  /** The table stands between `<!-- generated:MARKER -->` and `<!-- /generated -->`. */
  marker: string;
  /** Cells of markdown. The first row holds the headings. */
  rows: string[][];
}

const TABLES: ReferenceTable[] = [
  { page: 'docs/reference/check.md', marker: 'rules', rows: ruleRows() },
  { page: 'docs/reference/metrics.md', marker: 'metrics', rows: metricRows() },
  { page: 'docs/reference/configuration.md', marker: 'settings', rows: settingRows() },
  { page: 'docs/reference/slash-commands.md', marker: 'slash-commands', rows: commandRows() },
];

function commandRows(): string[][] {
  const rows = COMMANDS.map((command) => [
    `\`${usageOf(command)}\``,
    [command.onIssue && 'Issues', command.onPull && 'Pull requests'].filter(Boolean).join(', '),
    command.rights === 'anyone' ? 'Anyone' : 'Triage rights',
    command.description,
  ]);
  return [['Command', 'Where', 'Who', 'What it does'], ...rows];
}

/** Each page that has a generated table, with its tables up to date. */
export async function referencePages(): Promise<Map<string, string>> {
  const pages = new Map<string, string>();
  for (const table of TABLES) {
    pages.set(table.page, withTable(pages.get(table.page) ?? (await readFile(table.page, 'utf8')), table));
  }
  return pages;
}

export function withTable(text: string, { page, marker, rows }: ReferenceTable): string {
  const [opening, closing] = [`<!-- generated:${marker} -->`, '<!-- /generated -->'];
  const start = text.indexOf(opening);
  const end = text.indexOf(closing, start);
  if (start < 0 || end < 0) throw new Error(`${page} needs the lines ${opening} and ${closing}. Add them.`);
  const [headings = [], ...body] = rows;
  const lines = [line(headings), `|${'---|'.repeat(headings.length)}`, ...body.map(line)];
  return [text.slice(0, start) + opening, ...lines, text.slice(end)].join('\n');
}

function line(cells: string[]): string {
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replaceAll('\n', ' ')).join(' | ')} |`;
}
