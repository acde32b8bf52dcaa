import { append, unique, uniqueBy } from '../../lib/collections.ts';
import { messageOf } from '../../lib/errors.ts';
import { readList, readScalar } from '../../lib/markdown/field-values.ts';
import { splitFrontMatter } from '../../lib/markdown/front-matter.ts';
import { baseName } from '../../lib/source/languages.ts';
import { readAsText } from '../../lib/source/views.ts';
import { likelyMeant, shorten } from '../../lib/text/words.ts';
import type { Home } from '../tracker/ref.ts';
import {
  isOverFileLimit,
  LINK_TYPES,
  type Link,
  NOTE_FORMAT,
  NOTE_LIMITS,
  NOTE_TYPES,
  type Note,
  type NoteProblem,
} from './note.ts';
import { readIssue, readNoteName, readPath, readTags, readType } from './values.ts';

/** Each field's spellings. Other fields belong to other tools, and are left alone. */
const SPELLINGS = {
  version: ['version'],
  id: ['id'],
  type: ['type', 'kind'],
  title: ['title'],
  date: ['date', 'created'],
  tags: ['tags', 'tag', 'keywords'],
  paths: ['paths', 'path', 'files', 'file', 'applies_to'],
  issues: ['issues', 'issue'],
  relates: ['relates', 'related', 'relates_to', 'related_to', 'links', 'see_also'],
  supersedes: ['supersedes', 'supersede', 'supercedes', 'replaces'],
  contradicts: ['contradicts', 'contradict', 'conflicts_with'],
};
type Field = keyof typeof SPELLINGS;
type Complain = (message: string) => void;

const FIELDS = new Map(
  Object.entries(SPELLINGS).flatMap(([field, names]) => names.map((name) => [name, field] as const)),
);
const TITLE = /^\s*(?:#[ \t]+(\S.*)|(\S.*)\n={3,}[ \t]*)(?:\n|$)/;
const WIKI_LINK = /\[\[(?<![\\![]..)([^[\]\n]{1,200})\]\](?!\()/g;
/** It starts at the `#` and looks back for a repository, which spares trying every word as one. */
const MENTION = /#(?<=(?<![\w&/\\#.-]|\]\()((?:[\w.-]{1,100}\/[\w.-]{1,100})?)#)[1-9]\d{0,9}(?![\w-])/g;
const ADDRESS = /https?:\/\/[\w./-]{1,250}\/(?:issues|pull)\/\d{1,10}\b/g;

export const TOO_LARGE = `It is over the limit of ${NOTE_LIMITS.fileBytes / 1024} KB. Split it into several notes.`;

const quoted = (text: string): string => `"${shorten(text, 60)}"`;

/** A bad field is reported and the rest is read. There is no note where reading on could mean misreading. */
export function readNote(
  file: { path: string; folder: string; text: string },
  home: Home,
): { note?: Note; problems: NoteProblem[] } {
  const { path, folder, text } = file;
  const refuse = (kind: NoteProblem['kind'], message: string): { problems: NoteProblem[] } => ({
    problems: [{ kind, path, message }],
  });
  if (isOverFileLimit(text)) return refuse('unreadable', TOO_LARGE);
  if (!text.trim()) return refuse('unreadable', 'It is empty. Write the note or delete the file.');
  const parts = splitFrontMatter(text);
  if (parts.isUnclosed)
    return refuse('unreadable', 'Its front matter never ends. Close it with a line of ---.');
  const values = new Map<string | undefined, string[]>();
  for (const { name, value } of parts.fields) append(values, FIELDS.get(name), value);
  const written = (field: Field): string[] => values.get(field) ?? [];
  const scalar = (field: Field): string => readScalar(written(field)[0] ?? '');

  const version = Number((scalar('version') || String(NOTE_FORMAT)).replace(/^v/i, ''));
  if (version > NOTE_FORMAT)
    return refuse(
      'newer_format',
      `It is in format ${version}, and this Signalbox reads ${NOTE_FORMAT}. Upgrade Signalbox.`,
    );
  if (version !== NOTE_FORMAT)
    return refuse(
      'unreadable',
      `Its version is ${quoted(scalar('version'))}. Write "version: ${NOTE_FORMAT}".`,
    );

  const problems: NoteProblem[] = [];
  const complain: Complain = (message) => problems.push({ kind: 'bad_field', path, message });
  const capped = <Item>(what: string, items: Item[]): Item[] => {
    const most = NOTE_LIMITS.listLength;
    if (items.length > most) complain(`It has over ${most} ${what}, and the rest were not read.`);
    return items.slice(0, most);
  };
  const list = (field: Field): string[] => capped(field, written(field).flatMap(readList));
  if (parts.strays[0])
    complain(`The line ${quoted(parts.strays[0])} in its front matter is not "name: value".`);
  for (const { name } of parts.fields) {
    const meant = !FIELDS.has(name) && likelyMeant(name, ['issues', ...LINK_TYPES]);
    if (meant) complain(`The field ${quoted(name)} was not read. Did you mean "${meant}"?`);
  }

  const type = readType(scalar('type') || 'note');
  if (!type) complain(`Its type is ${quoted(scalar('type'))}. Choose ${NOTE_TYPES.join(', ')}.`);
  const { title, body } = splitTitle(parts.body.text, scalar('title'));
  const note: Note = {
    id: readNoteName(scalar('id')) || readNoteName(path.slice(folder.length + 1)) || path,
    type: type ?? 'note',
    title: shorten(
      title ||
        baseName(path)
          .replace(/\.\w+$/, '')
          .replace(/[-_]+/g, ' '),
      NOTE_LIMITS.titleLength,
    ),
    body,
    path,
    date: /^\d{4}-\d\d-\d\d/.exec(scalar('date').replace(/[/.]/g, '-'))?.[0],
    tags: readTags(list('tags')),
    paths: readPaths(list('paths'), complain),
    links: capped(
      'links',
      distinct([...declaredLinks(list, home, complain), ...mentions(`${title}\n\n${body}`, home)]),
    ),
  };
  return { note, problems };
}

/** A first heading that differs from the stated title is part of the body. */
function splitTitle(text: string, stated: string): { title: string; body: string } {
  const [line = '', hashed, underlined] = TITLE.exec(text) ?? [];
  const heading = (hashed ?? underlined ?? '').trim().replace(/[ \t]#+$/, '');
  const isTitle = !stated || stated === heading;
  const body = (isTitle ? text.slice(line.length) : text).replace(/^\s*\n/, '').trimEnd();
  return { title: stated || heading, body };
}

function readPaths(texts: string[], complain: Complain): string[] {
  return unique(
    texts.flatMap((text) => {
      try {
        return readPath(text);
      } catch (error) {
        complain(messageOf(error));
        return [];
      }
    }),
  );
}

function declaredLinks(list: (field: Field) => string[], home: Home, complain: Complain): Link[] {
  const targets = (field: Field): string[] =>
    list(field).flatMap((text) =>
      /^[#\d\s]+$/.test(text) ? (text.match(/#?\d+/g) ?? []) : text.split(/(?<=\])\s+(?=\[)/),
    );
  const issues = targets('issues').flatMap((text): Link[] => {
    const to = readIssue(text, home);
    if (!to) complain(`${quoted(text)} under "issues" is no issue. Write its number, as in 12.`);
    return to ? [{ type: 'relates', to }] : [];
  });
  const typed = LINK_TYPES.flatMap((type) =>
    targets(type).map((text) => ({ type, to: readIssue(text, home) ?? readNoteName(text) })),
  );
  return [...issues, ...typed];
}

/** What stands in code or in a comment is an example, not a link. */
function mentions(text: string, home: Home): Link[] {
  const hasCode = ['`', '~~~', '<!--'].some((mark) => text.includes(mark));
  const prose = hasCode ? readAsText('note.md', text).code : text;
  return [
    ...[...prose.matchAll(MENTION)].map(([number, repo]) => readIssue(repo + number, home) ?? ''),
    ...(prose.match(ADDRESS) ?? []).map((address) => readIssue(address, home) ?? ''),
    ...[...prose.matchAll(WIKI_LINK)].map(([, name = '']) => readNoteName(name)),
  ].map((to) => ({ type: 'relates', to }));
}

/** A stronger link to the same target says all that `relates` would. */
function distinct(links: Link[]): Link[] {
  const strong = new Set(links.filter(({ type }) => type !== 'relates').map(({ to }) => to));
  const kept = links.filter(({ type, to }) => to && (type !== 'relates' || !strong.has(to)));
  return uniqueBy(kept, ({ type, to }) => `${type} ${to}`);
}
