import { readScalar } from '../../../../lib/markdown/field-values.ts';
import { type Field, splitFrontMatter } from '../../../../lib/markdown/front-matter.ts';
import { type Line, visibleLines } from '../../../../lib/markdown/lines.ts';
import { MAX_DOCUMENT_LENGTH, MAX_RESULT_LENGTH, MAX_RESULTS } from '../shared/limits.ts';
import { FAIL_SIGN, type Mark, markOf, OPEN_SIGN, PASS_SIGN } from './marks.ts';
import { type Terms, termsOf } from './similarity.ts';

/** One thing that a report judges: a row of a table, an item of a list, a section, or a gap in its front matter. */
export interface Row {
  claim: string;
  terms: Terms;
  /** As written. */
  status: string;
  mark: Mark | undefined;
  evidence: string;
  line: number;
  /** A gap that was closed or a deviation that was accepted, which outranks an older row. */
  isSettled?: boolean;
}

export interface Report {
  path: string;
  /** As written, where the report names its phase. */
  phase: string | undefined;
  /** Of the whole report. */
  mark: Mark | undefined;
  rows: Row[];
  /** Without its front matter, comments and code blocks. */
  text: string;
}

const STATUS_NAME =
  'status|result|verdict|outcome|ergebnis|estado|resultado|statut|résultat|stato|статус|результат|状态|狀態|结果|状態|結果|ステータス|상태|결과';
const STATUS_HEADER = new RegExp(`^(?:(?:current|new|final) )?(?:${STATUS_NAME})$`, 'iu');
const STATUS_LINE = new RegExp(`^(?:[-+] )?(?:overall )?(?:${STATUS_NAME}) ?[:：] ?(.+)`, 'iu');
const ITEM = /^(\s*)(?:[-*+•]|\d{1,3}[.)])\s+/;
const DELIMITER_ROW = /^[\s|:]*-[-\s|:]*$/;
/** A number or a name such as `SC-3`, which is not what the row claims. */
const IDENTIFIER = /^[\p{L}#]{0,8}[-# ]?[\d.-]*\d[a-z]?$|^\P{L}*$/u;
const SIGN = new RegExp(`${PASS_SIGN.source}|${FAIL_SIGN.source}|${OPEN_SIGN.source}`, 'u');
const BREAK = / [-–—]{1,2} |[:：] | ?\(|(?<=\.) /g;
const MAX_STATUS_WORDS = 3;
const MAX_BREAKS = 8;
/** A second verification lists what the first one found. */
const EARLIER = /\b(?:previous|prior|initial|original|earlier|before|was|old)/i;

function plainText(text: string): string {
  return text
    .slice(0, MAX_RESULT_LENGTH * 2)
    .replace(/~~[^~]*~~|\*\*|\uFE0F|<\/?(?:br|b|i|code|strong|em) ?\/?>/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

function toRow(claim: string, status: string, evidence: string, line: number): Row {
  const terms = termsOf(claim.slice(0, MAX_RESULT_LENGTH));
  return { claim, terms, status, mark: markOf(status), evidence, line };
}

function cellsOf({ text }: Line): string[] {
  const cells = text.trim().replace(/^\||\|$/g, '');
  // A bar in a code span is often left unescaped.
  return cells
    .replace(/`[^`]*`|\\\|/g, (span) => span.replaceAll('|', '¦'))
    .split('|', 20)
    .map(plainText);
}

/** In a language that is not known here, the status is in the column whose cells are most often short marks. */
function statusColumn(header: string[], rows: string[][]): number {
  const named = header.findLastIndex((name) => STATUS_HEADER.test(name));
  if (named >= 0 && rows.some((cells) => markOf(cells[named] ?? ''))) return named;
  // "No" may answer any question, such as whether something blocks.
  const isMark = (cell = ''): boolean => cell.length < 40 && !/^no\W*$/i.test(cell) && !!markOf(cell);
  const marks = header.map((name, column) =>
    EARLIER.test(name) ? 0 : rows.filter((cells) => isMark(cells[column])).length,
  );
  return Math.max(...marks) * 2 >= rows.length ? marks.lastIndexOf(Math.max(...marks)) : named;
}

function tableRows([header, , ...body]: Line[]): Row[] {
  const rows = body.map(cellsOf);
  const column = statusColumn(header ? cellsOf(header) : [], rows);
  return rows.map((cells, index) => {
    const [claim = '', ...rest] = cells.filter((cell, at) => at !== column && !IDENTIFIER.test(cell));
    return toRow(claim, cells[column] ?? '', rest.join(' | '), body[index]?.line ?? 0);
  });
}

/** Where a sentence has its mark: a sign anywhere, or a word that stands apart from the rest. */
function splitAtMark(text: string): { status: string; rest: string } {
  const parts = text.split(BREAK);
  const word = parts.slice(0, MAX_BREAKS).findLast((part) => {
    const bare = part.replace(SIGN, '').replace(/[.)\]]+$/, '');
    const isShouted = bare === bare.toUpperCase();
    const length = bare.trim().split(' ').length;
    return parts.length > 1 && length <= (isShouted ? MAX_STATUS_WORDS : 1) && markOf(bare);
  });
  const status = word ?? SIGN.exec(text)?.[0] ?? '';
  return { status, rest: text.replace(status, '').replace(/^[\s:–—-]+/, '') };
}

/** A list item or a heading, with the lines that belong to it. */
function blockRow(first: string, below: string[], line: number): Row {
  const { status, rest } = splitAtMark(plainText(first));
  const details = below.map(plainText);
  const stated = details.flatMap((text) => STATUS_LINE.exec(text)?.[1] ?? []).find(markOf);
  const end = [...rest.matchAll(BREAK)]
    .slice(0, MAX_BREAKS)
    .find(({ index }) => termsOf(rest.slice(0, index)).size > 2)?.index;
  const evidence = [rest.slice(end ?? rest.length), ...details.filter((text) => !STATUS_LINE.test(text))];
  return toRow(rest.slice(0, end), stated ?? status, plainText(evidence.join(' ')), line);
}

function bodyRows(lines: Line[]): Row[] {
  const rows: Row[] = [];
  const until = (from: number, isEnd: (line: Line) => boolean): Line[] => {
    let end = from;
    while (end < Math.min(lines.length, from + MAX_RESULTS) && !isEnd(lines[end] as Line)) end++;
    return lines.slice(from, end);
  };
  const texts = (some: Line[]): string[] => some.map(({ text }) => text);
  for (let at = 0; at < lines.length && rows.length < MAX_RESULTS; at++) {
    const { text, line, heading } = lines[at] as Line;
    const next = lines[at + 1]?.text ?? '';
    const item = ITEM.exec(text);
    if (text.includes('|') && next.includes('|') && DELIMITER_ROW.test(next)) {
      const table = until(at, (other) => !other.text.includes('|'));
      rows.push(...tableRows(table));
      at += table.length - 1;
    } else if (heading && heading.depth > 1) {
      const section = until(at + 1, (other) => other.heading !== undefined);
      const row = blockRow(heading.title, texts(section), line);
      if (row.mark) rows.push(row);
    } else if (item || /^\*\*/.test(text) || text.search(SIGN) === 0) {
      const margin = item?.[1]?.length ?? 0;
      const below = until(at + 1, ({ text: other }) =>
        item ? other.search(/\S/) <= margin : other.trim() === '' || other.search(SIGN) === 0,
      );
      const first = text.slice(item?.[0].length);
      if (!STATUS_LINE.test(plainText(first))) rows.push(blockRow(first, texts(below), line));
    }
  }
  return rows;
}

/** The entries under `gaps` and `overrides`. They are read line by line, because reports are seldom strict YAML. */
function frontMatterRows({ name, text, line }: Field): Row[] {
  if (name !== 'gaps' && name !== 'overrides') return [];
  const margin = /^ *(?=- )/m.exec(text)?.[0] ?? '';
  return text
    .split(`\n${margin}- `, MAX_RESULTS)
    .slice(1)
    .map((entry) => {
      const value = (keys: string): string | undefined => {
        const written = new RegExp(`^ *(?:${keys}):(.*)`, 'm').exec(entry)?.[1];
        return written && readScalar(written);
      };
      const claim = value('truth|must_have') ?? readScalar(entry.split('\n', 1)[0] ?? '');
      const written = name === 'overrides' ? 'accepted (override)' : (value('status') ?? '');
      const row = toRow(claim, markOf(written) ? written : 'gap', value('reason') ?? '', line);
      return { ...row, isSettled: row.mark === 'passed' };
    });
}

export function readReport(path: string, text: string): Report {
  const { fields, body } = splitFrontMatter(text.slice(0, MAX_DOCUMENT_LENGTH));
  const field = (wanted: string): string | undefined => {
    const found = fields.find(({ name }) => name === wanted);
    return found && readScalar(found.value);
  };
  const lines = visibleLines(body).filter(({ kind }) => kind === 'text');
  const rows = [...fields.flatMap(frontMatterRows), ...bodyRows(lines)];
  const firstSection = lines.findIndex(({ heading }) => heading && heading.depth > 1);
  const opening = firstSection < 0 ? lines : lines.slice(0, firstSection);
  const status =
    field('status') ?? opening.flatMap((line) => STATUS_LINE.exec(plainText(line.text))?.[1] ?? [])[0];
  const title = opening.find(({ heading }) => heading)?.text ?? '';
  const worst = (['failed', 'open', 'passed'] as const).find((mark) => rows.some((row) => row.mark === mark));
  return {
    path,
    phase: field('phase') ?? /\bphase \d[\d.]*/i.exec(title)?.[0],
    mark: status === undefined ? worst : markOf(status),
    rows,
    text: lines.map((line) => line.text).join('\n'),
  };
}
