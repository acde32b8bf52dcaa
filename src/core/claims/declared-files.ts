import { InputError } from '../../lib/errors.ts';
import { readGlob } from '../../lib/globs/globs.ts';
import { listLines } from '../../lib/markdown/field-values.ts';
import { splitFrontMatter } from '../../lib/markdown/front-matter.ts';
import { type Line, visibleLines } from '../../lib/markdown/lines.ts';
import { looksLikePath, MAX_LOCKS, pathsIn } from './glob-list.ts';

/*
 * Read from the lines as typed, not from the markdown tree: there `src/**` and `__init__.py` have
 * lost their signs to emphasis.
 */

const MAX_LINE_LENGTH = 5000;
const FIELDS = ['files', 'files_modified', 'locks'];

const VERB = '(?:modify|change|edit|touch|create|add|update|delete|remove|lock)';
const DONE = '(?:affected|modified|changed|touched|locked|owned)';
const TITLE = `(?:(?:file )?locks|(?:${DONE} |new )?files(?:[ _-]${DONE}| to ${VERB}(?:(?: ?/ ?|, | or | and )${VERB})*)?)`;
const MAY_DECLARE = new RegExp(
  `^[ \\t#*_+"'\\-\\p{So}\\ufe0f\\ufeff]{0,16}${TITLE}[ \\t*_#"']{0,8}(?::|$)`,
  'imu',
);
const HEADING_TITLE = new RegExp(`^[ *_\\p{So}\\ufe0f]*${TITLE}[ *_:#]*$`, 'iu');
const LABEL = new RegExp(`^ {0,3}(?:[-*+] +)?(\\*\\*|__|[*_]|)${TITLE}(?:\\1 ?:|:\\1)(.*)$`, 'i');
const BOLD_TITLE = new RegExp(`^ {0,3}(\\*\\*|__)${TITLE}\\1\\s*$`, 'i');

const BULLET = /^\s*(?:[-*+]|\d+[.)])\s+(?:\[[ xX]\]\s+)?/;
const ACTION = /^\**(?:new|modify|change|edit|create|add|update|delete|remove)\**(?::\**)?\s+/i;
/** Subheadings that only sort the files. Under any other, a path may mean something else. */
const GROUP_TITLE = new RegExp(
  `^(?:new|(?:to )?${VERB}|${DONE}|backend|frontend|server|client|source|tests?|docs|config)(?: files)?:?\\s*$`,
  'i',
);
const NOT_TO_CHANGE = /\b(?:not|don't|never|read|references?|see|context|related|avoid|except)\b/i;

/** The locks that an issue body or a spec declares. */
export function readDeclaredFiles(text: string): string[] {
  if (!MAY_DECLARE.test(text)) return [];
  const { fields, body } = splitFrontMatter(text);
  const inFields = fields.flatMap(({ name, value }) => (FIELDS.includes(name) ? inList(value) : []));
  const locks = new Set<string>();
  for (const path of [...inFields, ...inBody(visibleLines(body))]) {
    try {
      locks.add(readGlob(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    if (locks.size === MAX_LOCKS) break;
  }
  return [...locks];
}

function inList(value: string): string[] {
  return listLines(value).flatMap(({ text }) => (text.length > MAX_LINE_LENGTH ? [] : pathsIn(text)));
}

function* inBody(lines: Line[]): Generator<string> {
  /** A heading's section takes in its subheadings, a label's only the list under it. */
  let section: 'heading' | 'label' | undefined;
  let level = 0;
  let labelBullet = -1;
  let entryIndent = Number.POSITIVE_INFINITY;
  let previous = '';
  for (const { text: line, kind, heading } of lines.filter(({ text }) => text.length <= MAX_LINE_LENGTH)) {
    const [indent, followsGap] = [line.search(/\S/), previous.trim() === ''];
    previous = line;
    if (kind === 'close' && section === 'label') section = undefined;
    if (kind === 'code' && section) yield* pathsIn(line.replace(BULLET, ''));
    if (kind !== 'text' || indent < 0) continue;
    const [label, isItem] = [LABEL.exec(line), BULLET.test(line)];
    if (heading || label || BOLD_TITLE.test(line)) {
      const inline = label?.[2]?.trim();
      const { depth = 0, title = '' } = heading ?? {};
      if (HEADING_TITLE.test(title)) [section, level] = ['heading', depth];
      else if (heading) {
        if (section === 'label' || depth <= level || !GROUP_TITLE.test(title)) section = undefined;
      } else if (section !== 'heading') section = inline ? undefined : 'label';
      labelBullet = isItem ? indent : -1;
      entryIndent = Number.POSITIVE_INFINITY;
      if (inline) yield* inList(inline);
    } else if (section) {
      const endsList = isItem ? indent <= labelBullet : followsGap;
      if ((section === 'label' && endsList) || startsOtherMatter(line, isItem)) section = undefined;
      // What is nested under a path describes it.
      else if (indent <= entryIndent + 1 && !/^\s*>/.test(line)) {
        const paths = pathsIn(entryOf(line));
        entryIndent = paths.length > 0 ? indent : Number.POSITIVE_INFINITY;
        yield* paths;
      }
    }
  }
}

/** A rule, or a lead-in such as "Do not touch:", after which the paths mean something else. */
function startsOtherMatter(line: string, isItem: boolean): boolean {
  if (/^\s*(?:-{3,}|={3,})\s*$/.test(line)) return true;
  const isLeadIn = /:[*_]{0,2}$/.test(line.trimEnd()) || (!isItem && /^\*\*[\w ']+\*\*\s*$/.test(line));
  return isLeadIn && !/[`/]/.test(line) && NOT_TO_CHANGE.test(line);
}

function entryOf(line: string): string {
  const isRow = line.trimStart().startsWith('|');
  const entry = (isRow ? (line.split('|')[1] ?? '') : line.replace(BULLET, '')).trim().replace(ACTION, '');
  return isRow && !looksLikePath(entry) ? '' : entry;
}
