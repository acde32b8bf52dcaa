import { stringify } from 'yaml';
import { unique } from '../../lib/collections.ts';
import { InputError } from '../../lib/errors.ts';
import { normalizeDocument } from '../../lib/markdown/normalize.ts';
import { oneLine, plainLetters } from '../../lib/text/words.ts';
import { isLocal, refNumber } from '../tracker/ref.ts';
import { isIssue, isOverFileLimit, type Link, NOTE_FORMAT, NOTE_LIMITS, type Note } from './note.ts';

export type Draft = Omit<Note, 'path'>;

/** Without i, l, o and u, which are misread or spell words. */
const LETTERS = 'abcdefghjkmnpqrstvwxyz';
const SYMBOLS = `0123456789${LETTERS}`;
const MAX_SLUG_LENGTH = 50;

export const ID_LENGTH = 8;

/** Random, so that branches need not agree. It starts with a letter, so no prefix of it is an issue's number. */
export function noteId(randomBytes: Uint8Array): string {
  return [...randomBytes.subarray(0, ID_LENGTH)]
    .map((byte, index) => (index === 0 ? LETTERS[byte % LETTERS.length] : SYMBOLS[byte % SYMBOLS.length]))
    .join('');
}

/** Only ASCII letters and digits of the title get into it. */
export function noteFileName({ id, title }: Draft): string {
  const words = plainLetters(title).match(/[a-z0-9]+/g);
  const start = `${words?.join('-') ?? 'note'}-`.slice(0, MAX_SLUG_LENGTH + 1).replace(/-[^-]*$/, '');
  return `${start}-${id}.md`;
}

export function writeNote(draft: Draft): string {
  const { id, type, date, tags, paths, links } = draft;
  const title = oneLine(draft.title);
  checkLimits({ ...draft, title });
  const targets = (isWanted: (link: Link) => boolean): (string | number)[] =>
    unique(links.filter(isWanted).map(({ to }) => (isIssue(to) && isLocal(to) ? refNumber(to) : to)));
  const lists = Object.entries({
    tags,
    paths,
    issues: targets((link) => link.type === 'relates' && isIssue(link.to)),
    relates: targets((link) => link.type === 'relates' && !isIssue(link.to)),
    supersedes: targets((link) => link.type === 'supersedes'),
    contradicts: targets((link) => link.type === 'contradicts'),
  }).filter(([, values]) => values.length > 0);
  const fields = stringify(
    { version: NOTE_FORMAT, id, type, title, date, ...Object.fromEntries(lists) },
    { lineWidth: 0 },
  );
  const body = normalizeDocument(draft.body)
    .replace(/^\s*\n/, '')
    .trimEnd();
  const text = `---\n${fields}---\n${body && `\n${body}\n`}`;
  if (isOverFileLimit(text))
    throw new InputError(
      `The note is over the limit of ${NOTE_LIMITS.fileBytes / 1024} KB. Split it into several.`,
    );
  return text;
}

function checkLimits({ title, body, tags, paths, links }: Draft): void {
  const { titleLength, tagLength, listLength } = NOTE_LIMITS;
  if (!title) throw new InputError('The title is empty. Say in one line what was decided, found or learned.');
  if ([...title].length > titleLength)
    throw new InputError(`The title is over ${titleLength} characters. Put the rest in --body.`);
  if (body.includes('\0')) throw new InputError('The body is not text. Give it as markdown.');
  if (tags.some((tag) => tag.length > tagLength))
    throw new InputError(`A tag is over ${tagLength} characters. Shorten it.`);
  for (const [what, items] of Object.entries({ tags, paths, links })) {
    if (items.length > listLength)
      throw new InputError(`A note may have ${listLength} ${what}. Leave some out.`);
  }
}
