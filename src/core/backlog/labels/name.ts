const EMOJI = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}]|\ufe0f|\u200d|\u20e3/gu;
const SHORTCODE = /^:[\w+-]+:|(?<=\s):[\w+-]+:(?=\s|$)/g;
const SEPARATOR = /\s*(?:::|[:/|=\]()]|\s[-–—]\s)\s*/;
const NAMESPACE = /^\p{L}{1,2}[:/]/u;
/** A hyphen also joins the words of a phrase, so it marks a prefix only after one letter, as in `P-high`. */
const LETTER_PREFIX = /^(?:\p{L}\d{0,2}|\d{1,2})[-_. ]+(?=\p{L})/u;
const WORD = /\d+[.,]\d+|[\p{L}\p{M}\d]+/gu;
const NUMBERED_WORD = /^(\p{L}+)(\d+)$|^(\d+)(\p{L}+)$/u;

export function withoutDecoration(label: string): string {
  return label.replace(EMOJI, ' ').replace(SHORTCODE, ' ').normalize('NFKC').replace(/\s+/g, ' ').trim();
}

/** A label as plain words. `Status: NeedsInfo` has the prefix `status` and the rest `needs info`. */
export interface LabelName {
  prefix: string[];
  rest: string[];
  /** The rest up to its own first separator, which leaves off a remark: `on hold (needs a decision)`. */
  head: string[];
  /** The prefix and the rest together. */
  words: string[];
}

export function splitName(label: string): LabelName {
  const text = withoutDecoration(label).replace(/^[[(]\s*/, '');
  const parts = text
    .split(SEPARATOR)
    .map(wordsOf)
    .filter((part) => part.length > 0);
  // In `x:size/large` the first part is only a namespace.
  const [first = [], ...others] = parts.length > 2 && NAMESPACE.test(text) ? parts.slice(1) : parts;
  const words = [...first, ...others.flat()];
  const lead = others.length > 0 ? first.length : wordsOf(LETTER_PREFIX.exec(text)?.[0] ?? '').length;
  const rest = words.slice(lead);
  return { prefix: words.slice(0, lead), rest, head: others[0] ?? rest, words };
}

/** In lower case and without accents. `P1`, `3hrs` and `inProgress` are two words each, and `p2p` is one. */
export function wordsOf(text: string): string[] {
  const plain = text
    .replace(/(?<=\p{Ll}{2})(?=\p{Lu})|(?=優先度|优先级)|(?<=優先度|优先级)/gu, ' ')
    .toLowerCase()
    .normalize('NFD')
    .replace(/['’]|[\u0300-\u036f]/g, '')
    .normalize('NFC');
  return (plain.match(WORD) ?? []).flatMap(
    (word) => NUMBERED_WORD.exec(word)?.slice(1).filter(Boolean) ?? word,
  );
}
