import { type Home, MAX_ISSUE_NUMBER, makeRef, type Ref } from '../../../tracker/ref.ts';
import type { Token } from './tokens.ts';

// Every repetition is bounded or cannot fail once entered, which keeps scanning linear.
const NUMBER = String.raw`([1-9]\d{0,9})(?!\w|\.\d)`;
const REPO = String.raw`([a-z\d][\w-]{0,38}/[\w.-]{1,100})`;
const BARE_HOST = String.raw`(?<![\w./-])(?:[a-z\d-]{1,63}\.){1,5}[a-z]{2,20}(?::\d{1,5})?/`;
const LETTER = String.raw`[a-z\d\u00c0-\u1fff]`;
/** Chinese, Japanese and Korean put no space before a Latin word: `親Issue`. */
const EAST_ASIAN_WORD = String.raw`[\u3040-\u30fa\u30fc-\ud7ff]+`;

const ADDRESS = String.raw`(?:https?://|${BARE_HOST})[^\s<>"'()[\],;|]*`;
const NOT_A_DOCUMENT = String.raw`(?<!\.(?:md|html?|txt|rst|pdf))`;
/** `acme/lib#12`, `acme/lib/pull/12` */
const REPO_REFERENCE = String.raw`(?<![\w./-])${REPO}${NOT_A_DOCUMENT}(?:#|/(?:issues|pull)/)${NUMBER}`;
/** `#12`, the second half of `#11/#12`, `PR#12`, `GH-12`, `GH#12` */
const LOCAL_REFERENCE = String.raw`(?:(?<![\w&#/])#|(?<=\d/|\bpr|\bissue)#|(?<![\w/-])gh[-#])${NUMBER}`;
/** `# 12`, `#012`, the end of `lib#12` */
const LOOKALIKE = String.raw`# ?0{0,2}[1-9]\d{0,9}(?!\w|\.\d)`;
const WORD = String.raw`(?:e\.g|i\.e|cf|vs|etc)\.|'s\b|${LETTER}+(?:['.]${LETTER}+){0,8}|${EAST_ASIAN_WORD}`;
/** A placeholder or colour: `#NNN`, `#fff` */
const UNREAD = String.raw`#\w+`;
/** Emoji shortcodes, and the joints of `depends-on` and `depends_on` */
const DROPPED = String.raw`(?<!\w):[a-z_][\w+-]{0,40}:|(?<=[a-z])[-_](?=[a-z\d])`;
const MARK = String.raw`[-=]{1,2}>|-{1,3}|\.{2,3}|[~〜～](?<=\d ?.)(?= ?#?\d)|[（）、，；。!"#$%&'()+,./:;<=>?@[\]{|}–—→←…·•]`;

// `scanText` takes the groups by position: named groups cost an object for each token.
const TOKEN = new RegExp(
  `(${ADDRESS})|${REPO_REFERENCE}|${LOCAL_REFERENCE}|(${LOOKALIKE})|(${WORD})|(${UNREAD})|${DROPPED}|(${MARK})`,
  'gi',
);
const ISSUE_URL = new RegExp(
  String.raw`^(?:https?://)?(?:www\.)?([^/]+)/${REPO}/(?:issues|pulls?)/${NUMBER}(?:$|[/?#.])`,
  'i',
);

const [SPACE, CASE_BIT, LOWER_A, LOWER_Z] = [0x20, 0x20, 0x61, 0x7a];
const TYPOGRAPHY = /[‘’“”：]/;

const MARKS = new Map([
  ...['–', '—', '--', '---'].map((mark) => [mark, '-'] as const),
  ...['->', '-->', '=>'].map((mark) => [mark, '→'] as const),
  ...['...', '…', '~', '〜', '～'].map((mark) => [mark, '..'] as const),
  ...['·', '•'].map((mark) => [mark, '|'] as const),
  ...Object.entries({ '（': '(', '）': ')', '、': ',', '，': ',', '；': ';', '。': '.' }),
]);
const CONTRACTIONS = new Map<string, [string, string]>([
  ['cannot', ['can', 'not']],
  ["can't", ['can', 'not']],
  ["won't", ['will', 'not']],
  ['dont', ['do', 'not']],
  ["it's", ['it', 'is']],
  ["we're", ['we', 'are']],
  ["we'll", ['we', 'will']],
  ["i'm", ['i', 'am']],
  ["this'll", ['this', 'will']],
  ["let's", ['we', 'should']],
]);

function toRef(home: Home, repo: string | undefined, digits: string | undefined): Ref | undefined {
  const number = Number(digits);
  return number <= MAX_ISSUE_NUMBER ? makeRef(home, repo, number) : undefined;
}

/** A token for a link, which is a reference only if it leads to an issue or pull request. */
export function linkToken(url: string, home: Home, spaced = true): Token {
  const [, host = '', repo, digits] = ISSUE_URL.exec(url) ?? [];
  const known = ['github.com', home.host.toLowerCase()].includes(host.toLowerCase());
  return refToken(known ? toRef(home, repo, digits) : undefined, url, spaced);
}

function refToken(ref: Ref | undefined, source: string, spaced: boolean): Token {
  return ref ? { kind: 'ref', text: '', source, spaced, ref } : { kind: 'opaque', text: '', source, spaced };
}

function withoutFinalPunctuation(url: string): string {
  let end = url.length;
  while (end > 0 && '.:!?*_~'.includes(url.charAt(end - 1))) end--;
  return url.slice(0, end);
}

function pushWord(tokens: Token[], source: string, spaced: boolean): void {
  const text = source.toLowerCase();
  const parts = CONTRACTIONS.get(text) ?? (text.endsWith("n't") ? [text.slice(0, -3), 'not'] : undefined);
  tokens.push({ kind: 'word', text: parts?.[0] ?? text, source, spaced });
  if (parts?.[1]) tokens.push({ kind: 'word', text: parts[1], source: '', spaced: false });
}

/** Where a run of ASCII letters from `start` ends, if a space ends it. Most words are such, and can be nothing else. */
function plainWordEnd(text: string, start: number): number | undefined {
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === SPACE) return at > start ? at : undefined;
    const lower = code | CASE_BIT;
    if (lower < LOWER_A || lower > LOWER_Z) return undefined;
  }
  return undefined;
}

/** Appends the tokens of plain text. Emoji and other symbols give none. */
export function scanText(written: string, home: Home, tokens: Token[]): void {
  const text = TYPOGRAPHY.test(written)
    ? written.replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replaceAll('：', ':')
    : written;
  let end = 0;
  for (let at = 0; at < text.length; ) {
    if (text.charCodeAt(at) === SPACE) at++;
    const wordEnd = plainWordEnd(text, at);
    if (wordEnd) {
      pushWord(tokens, text.slice(at, wordEnd), at > end || end === 0);
      at = end = wordEnd;
      continue;
    }
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) return;
    at = TOKEN.lastIndex;
    const [source, url, repo, repoNumber, localNumber, lookalike, word, opaque, mark] = match;
    const spaced = match.index > end || (end === 0 && !mark);
    if (word) {
      pushWord(tokens, word, spaced);
    } else if (mark) {
      tokens.push({ kind: 'mark', text: MARKS.get(mark) ?? mark, source, spaced });
    } else if (url) {
      const address = withoutFinalPunctuation(url);
      tokens.push(linkToken(address, home, spaced));
      at = match.index + address.length;
    } else if (repoNumber || localNumber) {
      tokens.push(refToken(toRef(home, repo, repoNumber ?? localNumber), source, spaced));
    } else if (lookalike || opaque) {
      tokens.push({ kind: lookalike ? 'lookalike' : 'opaque', text: '', source, spaced });
    } else {
      continue;
    }
    end = at;
  }
}

/** Every reference in a plain string, once each, in order of appearance. */
export function findRefs(text: string, home: Home): Ref[] {
  const tokens: Token[] = [];
  scanText(text, home, tokens);
  return [...new Set(tokens.flatMap((token) => token.ref ?? []))];
}
