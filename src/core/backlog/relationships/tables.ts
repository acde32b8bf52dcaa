import { wordSet } from '../../../lib/text/words.ts';
import { readEntry } from './entries.ts';
import type { Findings } from './findings.ts';
import { type Label, readLabel } from './labels.ts';
import { readList } from './reference-list.ts';
import { withdraws } from './remarks.ts';
import type { Line } from './syntax/lines.ts';
import { phraseAt } from './syntax/phrases.ts';
import { sentencesOf } from './syntax/sentences.ts';
import { textAt } from './syntax/tokens.ts';
import { ISSUE_NOUNS } from './syntax/words.ts';

/** The lines of each cell. */
export type Row = Line[][];

const SUBJECT_HEADERS = new Set([...ISSUE_NOUNS, ...wordSet('# id title name step phase')]);

function firstLine(cell: Line[] | undefined): Line {
  return cell?.[0] ?? [];
}

function readCell(cell: Line[] | undefined, label: Label, findings: Findings): void {
  for (const line of cell ?? []) readEntry(sentencesOf(line)[0] ?? [], label, findings);
}

/** Whether the rows are other issues or tasks, so that a "Depends on" column is about them. */
function rowsAreSubjects(header: Row, body: Row[], columns: (Label | undefined)[]): boolean {
  if (columns[0]) return columns[0].type === 'child_of' && body.length > 1;
  if (body.length > 1 || SUBJECT_HEADERS.has(textAt(firstLine(header[0]), 0))) return true;
  return body.some((row) => row.some((cell, index) => !columns[index] && readList(firstLine(cell), 0)));
}

function isQualified(row: Row): boolean {
  return row.slice(1).some((cell) => {
    const line = firstLine(cell);
    return phraseAt(line, 0) !== undefined || withdraws(line, 0, line.length);
  });
}

/** Reads labels in the header, labels in the first column, or a table of entries under `section`. */
export function readTable(rows: Row[], section: Label | undefined, findings: Findings): void {
  const [header = [], ...body] = rows;
  const columns = header
    .map((cell) => readLabel(firstLine(cell)))
    .map((label) => (label?.type ? label : undefined));
  const isKeyValue =
    readList(firstLine(header[1]), 0) !== undefined || body.some((row) => readLabel(firstLine(row[0])));

  if (!isKeyValue && columns.some(Boolean)) {
    if (rowsAreSubjects(header, body, columns)) return;
    for (const row of body.filter((cells) => !isQualified(cells))) {
      columns.forEach((label, index) => {
        if (label) readCell(row[index], label, findings);
      });
    }
    return;
  }
  for (const row of rows) {
    const key = readLabel(firstLine(row[0]));
    if (key) readCell(row[1], key, findings);
    else if (section && !isQualified(row)) readCell(row[0], section, findings);
  }
}
