import { tokenize } from '../../../lib/markdown/parse-tokens.ts';
import { splitFields } from './fields.ts';
import { unmarked } from './inline.ts';
import { readLines } from './lines.ts';
import { readFields, realServiceLines } from './read.ts';
import { readRealService } from './real-service.ts';
import { findSections, type Section } from './section.ts';

/** Each with its own line ending. */
function splitRows(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** Blank rows and comments before the next section are not ours: other bots keep their markers there. */
function endOf(section: Section, rows: string[]): number {
  let end = Math.max(section.endRow ?? rows.length, section.firstRow + 1);
  const isForeign = (row: string): boolean =>
    /^(?:<!--(?! Say what)(?=.*(?:[:_]|start|end|begin))[^<>]{0,100}-->)?$/i.test(row.trim());
  while (end > section.firstRow + 1 && isForeign(rows[end - 1] ?? '')) end--;
  return end;
}

function authorsAccount(section: Section, rows: string[]): string | undefined {
  const fields = splitFields(section.lines);
  const index = fields.findIndex(
    (field) => field.name === 'realService' && readRealService(field.lines) !== '',
  );
  const field = fields[index];
  if (!field) return undefined;
  const { label, lines } = field;
  // Inside a list, a table or an HTML block the source rows are not known, so the words are kept.
  if (label.depth > 0 || label.row === fields[index - 1]?.label.row || label.kind === 'summary') {
    const words = lines.filter((line) => line.text !== '').map((line) => `    ${unmarked(line.text)}`);
    return ['**Real-Service Evidence**:', '', ...words].join('\n');
  }
  const end = endOf(section, rows);
  const closer = section.lines[0]?.kind === 'summary' && section.endRow !== undefined ? 1 : 0;
  const next = fields[index + 1]?.label.row ?? end - closer;
  return rows
    .slice(label.row, Math.max(next, label.row + 1))
    .join('')
    .trimEnd();
}

function withAccount(section: string, account: string | undefined): string {
  const fields = readFields(section);
  if (account === undefined || realServiceLines(fields).length > 0) return section;
  const prompt = fields.find((field) => field.name === 'realService')?.label.row;
  return `${splitRows(section).slice(0, prompt).join('').trimEnd()}\n\n${account}`;
}

/** A fence or comment that the body leaves open would swallow what is appended. */
function appended(body: string, section: string, newline: string): string {
  if (body.trim() === '') return `${body}${/[ \t]$/.test(body) ? newline : ''}${section}${newline}`;
  const ended = /[\r\n]$/.test(body) ? body : `${body}${newline}`;
  const closers = [tokenize(body).at(-1)?.markup ?? '', '<!-- -->', '</pre>'].map(
    (closer) => `${closer}${newline}`,
  );
  const gap = /\n\r?\n$/.test(ended) ? '' : newline;
  const candidates = [gap, ...closers.map((closer) => `${closer}${newline}`)].map(
    (between) => `${ended}${between}${section}${newline}`,
  );
  return (
    candidates.find((candidate) => readFields(candidate).length > 0) ?? `${ended}${gap}${section}${newline}`
  );
}

function replaced(rows: string[], old: Section[], text: string, newline: string): string {
  let result = '';
  let kept = 0;
  for (const section of old) {
    result += rows.slice(kept, section.firstRow).join('');
    kept = endOf(section, rows);
    if (section !== old[0]) continue;
    const isFollowed = (rows[kept] ?? '').trim() !== '';
    const ending = /[\r\n]$/.test(rows[kept - 1] ?? '') ? newline : '';
    const byteOrderMark = rows[section.firstRow]?.startsWith('\uFEFF') ? '\uFEFF' : '';
    result += `${byteOrderMark}${text}${ending}${isFollowed ? newline : ''}`;
  }
  return result + rows.slice(kept).join('');
}

function sectionLength(body: string): number {
  return findSections(readLines(body))[0]?.lines.length ?? 0;
}

/** Puts the section in the body, in place of any that is there. */
export function withEvidence(body: string, section: string): string {
  const newline = body.includes('\r\n') ? '\r\n' : '\n';
  const rows = splitRows(body);
  const old = findSections(readLines(body));
  const account = old.map((each) => authorsAccount(each, rows)).find((text) => text !== undefined);
  const text = withAccount(section.trim(), account).replace(/\r?\n/g, newline);
  if (old.length === 0) return appended(body, text, newline);
  const result = replaced(rows, old, text, newline);
  // What ended a deeper or folded section may not end this one, and would be lost the next time.
  const swallowsNext = sectionLength(result) > sectionLength(text);
  return swallowsNext ? replaced(rows, old, `${text}${newline}${newline}---`, newline) : result;
}
