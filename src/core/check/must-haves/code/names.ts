import { unique } from '../../../../lib/collections.ts';
import { wordSet } from '../../../../lib/text/words.ts';

/** These stand in any code or sentence, so finding one shows nothing. */
const EMPTY_WORDS = wordSet(`
  a an and as async at await by class const def default enum export extends final fn for from fun func function if
  impl implements import in include interface into is it its let mod new of on or override private pub public require
  return self static struct that the this to type use using val var via void when with`);
/** Verbs that a plan and its code use for one another. */
const SYNONYMS = new Map(
  [
    'get fetch load read find',
    'create make build',
    'delete remove',
    'check validate verify ensure',
    'save store write persist',
    'init initialize setup',
    'compute calculate calc',
    'run execute exec',
    'config configuration',
  ].flatMap((group) => group.split(' ').map((word, _, [first = word]) => [word, first] as const)),
);
const MAX_ALTERNATIVES = 16;

export function wholeWord(word: string): RegExp {
  return new RegExp(`(?<![\\w$])${word.replace(/[^\w\s]/g, '\\$&')}(?![\\w$])`);
}

/** The identifiers and numbers of a text, without keywords. */
export function namesIn(text: string): string[] {
  const found = text.match(/\d+(?:\.\d+)+|[\p{L}\d_]+/gu) ?? [];
  return unique(
    found.filter((name) => !EMPTY_WORDS.has(name.toLowerCase()) && !/^(?:_+|[a-z])$/i.test(name)),
  );
}

/** `sendMail`, `send_mails` and `SEND-MAIL` have the same words. */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ').toLowerCase();
  const words = spaced.match(/\d+(?:\.\d+)*|\p{L}+/gu) ?? [];
  return unique(
    words.map((word) => (SYNONYMS.get(word) ?? word).replace(/(?<=...)(?:ing|ed|es|(?<!s)s|e)$/, '')),
  );
}

/** Without letter case, quotes, spaces and word gaps, which formatters and conventions decide. */
export function squeezed(text: string): string {
  return text
    .toLowerCase()
    .replaceAll('&amp;', '&')
    .replace(/[\s_"'`-]+/g, '');
}

/** A name of several words, which two files seldom share by chance. */
export function isDistinctive(name: string): boolean {
  return /[a-z\d][A-Z]|[A-Z]{2}[a-z]|[A-Za-z\d]_[A-Za-z]/.test(name);
}

/** Numbers must all be there. Of three or more other parts, a third may be absent. */
export function hasMost(parts: readonly string[], has: (part: string) => boolean): boolean {
  const absent = parts.filter((part) => !has(part));
  return (
    parts.length > 0 && absent.length <= parts.length / 3 && !absent.some((part) => /^[\d.]+$/.test(part))
  );
}

/** `getUser` is like `fetchUserById`, and unlike `deleteUser`. */
export function isAlike(planned: string, written: string): boolean {
  const [ours, theirs] = [wordsOf(planned), wordsOf(written)];
  const shared = ours.filter((word) => theirs.includes(word)).length;
  const [fewer, more] = [Math.min(ours.length, theirs.length), Math.max(ours.length, theirs.length)];
  return shared > 0 && (shared === fewer ? shared * 2 >= more : shared * 3 >= more * 2);
}

/** The names that a pattern spells out, for each of its alternatives. */
export function namesInPattern(pattern: string): string[][] {
  let texts = [
    pattern.replace(/\\.|\[[^\]]{0,100}\]|\{[\d,]*\}/g, ' ').replace(/\(\?(?:\w*:|<?[=!]|\w+(?=\)))/g, '('),
  ];
  for (let depth = 0; depth < MAX_ALTERNATIVES; depth++)
    texts = texts
      .flatMap((text) => {
        const group = /\(([^()]*)\)/.exec(text);
        return group ? (group[1] ?? '').split('|').map((one) => text.replace(group[0], () => one)) : text;
      })
      .slice(0, MAX_ALTERNATIVES);
  return unique(texts.flatMap((text) => text.split('|')))
    .slice(0, MAX_ALTERNATIVES)
    .map(namesIn);
}
