import { unique } from '../../lib/collections.ts';
import { shorten } from '../../lib/text/words.ts';
import type { Ref } from '../tracker/ref.ts';
import { type Note, type NoteType, newestFirst } from './note.ts';
import type { Notebook } from './notebook.ts';
import { matchingPath } from './paths.ts';

export interface Query {
  text: string;
  type?: NoteType;
  /** A note needs all of the tags, one of the paths and one of the issues. */
  tags: string[];
  paths: string[];
  issues: Ref[];
}

export interface Hit {
  note: Note;
  /** The first line of the body that has one of the words. */
  excerpt: string | undefined;
}

const WEIGHTS = { id: 8, title: 5, tags: 3, paths: 2, body: 1 };
const FIELDS = ['id', 'title', 'tags', 'paths', 'body'] as const;
const MAX_TERMS = 20;
const EXCERPT_LENGTH = 120;
const FILLER = /^(?:a|an|and|are|do|does|for|how|in|is|of|on|or|the|to|we|what|why|with)$/;
/** Scripts that put no spaces between words. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Hangul}]/u;

/** Notes with more of the words come first. Among those, rare words and short fields weigh most. */
export function searchNotes(book: Notebook, query: Query): Hit[] {
  const candidates = book.notes.filter((note) => passes(note, query)).sort(newestFirst);
  const terms = termsOf(query.text);
  const rows = candidates.map((note) => ({ note, weights: terms.length > 0 ? weigh(note, terms) : [] }));
  const rarities = terms.map((_, index) => {
    const holders = rows.filter(({ weights }) => weights[index]).length;
    return Math.log(1 + rows.length / Math.max(1, holders));
  });
  return rows
    .map(({ note, weights }) => ({
      note,
      found: weights.filter(Boolean).length,
      score: weights.reduce((sum, weight, index) => sum + weight * (rarities[index] ?? 0), 0),
      isOld: Number(book.isSuperseded(note)),
    }))
    .filter(({ found }) => found > 0 || !query.text.trim())
    .sort((a, b) => b.found - a.found || a.isOld - b.isOld || b.score - a.score)
    .map(({ note }) => ({
      note,
      get excerpt() {
        return excerptOf(note.body, terms);
      },
    }));
}

function passes(note: Note, { type, tags, paths, issues }: Query): boolean {
  return (
    (!type || note.type === type) &&
    tags.every((tag) => note.tags.includes(tag)) &&
    (issues.length === 0 || note.links.some(({ to }) => issues.some((ref) => ref === to))) &&
    (paths.length === 0 || matchingPath(note, paths) !== undefined)
  );
}

function fold(text: string): string {
  return /[^\0-~]/.test(text)
    ? text
        .normalize('NFKD')
        .replace(/[\u0300-\u036f]/g, '')
        .toLowerCase()
    : text.toLowerCase();
}

/** Each finds the start of a word, so that `caching` finds `cache` and `auth` finds `authorise`. */
function termsOf(text: string): RegExp[] {
  const words = unique(fold(text).match(/[\p{L}\p{M}\p{N}]+/gu) ?? []);
  const telling = words.filter((word) => !FILLER.test(word));
  return (telling.length > 0 ? telling : words).slice(0, MAX_TERMS).map((word) => {
    if (UNSPACED.test(word)) return new RegExp(word, 'g');
    const stem = word.replace(/(?<=[a-z]{4})(?:ing|ie[sd]|e[sd]|[ey])$|(?<=[a-z]{2}[^s])s$/, '');
    return new RegExp(
      `(?<![a-z0-9])${stem}${word.length < 3 || /^\d+$/.test(word) ? '(?![a-z0-9])' : ''}`,
      'g',
    );
  });
}

function weigh(note: Note, terms: RegExp[]): number[] {
  const texts = FIELDS.map((field) => [field, fold(String(note[field]))] as const);
  return terms.map((term) =>
    texts.reduce((sum, [field, text]) => {
      const times = text.match(term)?.length ?? 0;
      // Repeating a word soon stops counting, and sooner in a long text.
      return sum + (WEIGHTS[field] * times) / (times + 0.5 + text.length / 2000);
    }, 0),
  );
}

function excerptOf(body: string, terms: RegExp[]): string | undefined {
  for (const line of terms.length > 0 ? body.split('\n') : []) {
    const folded = fold(line);
    const at = terms.map((term) => folded.search(term)).find((index) => index >= 0);
    if (at === undefined) continue;
    const start = at < EXCERPT_LENGTH / 2 ? 0 : line.lastIndexOf(' ', at - 20) + 1;
    return shorten((start > 0 ? '…' : '') + line.slice(start), EXCERPT_LENGTH);
  }
  return undefined;
}
