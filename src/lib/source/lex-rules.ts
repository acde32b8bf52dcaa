import type { Language } from './languages.ts';
import { lexJavaScript } from './lex-javascript.ts';
import { closingQuote, lineEnd, past, type Span } from './spans.ts';

/** `opener` has no capturing group. `read` gives the spans that it starts, and where lexing goes on. */
interface Rule {
  opener: RegExp;
  read: (text: string, start: number, opener: string) => [spans: Span[], next: number];
}

function comment(opener: RegExp, endOf: (text: string, from: number) => number = lineEnd): Rule {
  return {
    opener,
    read: (text, start, { length }) => {
      const end = endOf(text, start + length);
      return [[{ kind: 'comment', start, end }], end];
    },
  };
}

function quoted(opener: RegExp, isMultiline = false): Rule {
  return {
    opener,
    read: (text, start, quote) => {
      const end = closingQuote(text, quote, start + quote.length, isMultiline);
      return [[{ kind: 'string', start: start + quote.length, end }], end + quote.length];
    },
  };
}

function raw(opener: RegExp, closerOf = (quote: string): string => quote): Rule {
  return {
    opener,
    read: (text, start, quote) => {
      const closer = closerOf(quote);
      const found = text.indexOf(closer, start + quote.length);
      const end = found < 0 ? text.length : found;
      return [[{ kind: 'string', start: start + quote.length, end }], end + closer.length];
    },
  };
}

/** A literal that `opener` matches whole. */
function whole(opener: RegExp): Rule {
  return {
    opener,
    read: (_text, start, { length }) => [
      [{ kind: 'string', start: start + 1, end: start + length - 1 }],
      start + length,
    ],
  };
}

function heredoc(opener: RegExp): Rule {
  return {
    opener,
    read: (text, at, written) => {
      const start = lineEnd(text, at);
      const closer = new RegExp(`^[ \\t]*${written.replace(/\W/g, '')}$`, 'gm');
      closer.lastIndex = start;
      const end = closer.exec(text)?.index ?? text.length;
      return [[{ kind: 'string', start, end }], end];
    },
  };
}

function nestedCommentEnd(text: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(text);
    if (!mark) return text.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

function embedded(tag: string, lex: (inside: string) => Span[]): Rule {
  return {
    opener: new RegExp(`<${tag}\\b[^<>]{0,300}>`),
    read: (text, at, { length }) => {
      const from = at + length;
      const next = past(text, `</${tag}`, from);
      const spans = lex(text.slice(from, next));
      return [spans.map(({ kind, start, end }) => ({ kind, start: start + from, end: end + from })), next];
    },
  };
}

const SLASHES = comment(/\/\//);
const BLOCK = comment(/\/\*/, (text, from) => past(text, '*/', from));
const HASH = comment(/#/);
const SPACED_HASH = comment(/(?<!\S)#/);
const DASHES = comment(/--/);
const MARKUP = comment(/<!--/, (text, from) => past(text, '-->', from));
const QUOTES = quoted(/["']/);
const TRIPLE_QUOTES = quoted(/"""|'''/, true);
const ESCAPE: Rule = { opener: /\\./, read: (_text, start) => [[], start + 2] };

type RuledLanguage = Exclude<Language, 'javascript' | 'typescript'>;

const RULES: Record<RuledLanguage, Rule[]> = {
  python: [HASH, TRIPLE_QUOTES, QUOTES],
  go: [SLASHES, BLOCK, raw(/`/), QUOTES],
  rust: [
    SLASHES,
    comment(/\/\*/, nestedCommentEnd),
    raw(/\b[bc]?r#{0,255}"/, (opener) => `"${opener.replace(/[^#]/g, '')}`),
    quoted(/"/, true),
    // Any other apostrophe starts a lifetime.
    whole(/'(?:[^'\\\n]|[\ud800-\udbff].|\\.[\w{}]{0,9})'/),
  ],
  ruby: [
    comment(/^=begin\b/, (text, from) => lineEnd(text, past(text, '\n=end', from))),
    comment(/^__END__$/, (text) => text.length),
    HASH,
    heredoc(/<<[~-]['"]?[A-Z_]{1,40}\b/),
    whole(/\/(?<=[(,=~] ?\/)(?:[^/\\\n]|\\.){1,100}\//),
    raw(/%[qQwWir][({[]/, (opener) => ({ '(': ')', '{': '}' })[opener.charAt(2)] ?? ']'),
    quoted(/(?<![$?])["']/),
  ],
  c: [SLASHES, BLOCK, TRIPLE_QUOTES, QUOTES],
  php: [SLASHES, BLOCK, comment(/#(?!\[)/), QUOTES],
  hcl: [SLASHES, BLOCK, HASH, quoted(/"/)],
  shell: [SPACED_HASH, ESCAPE, heredoc(/(?<!<)<<-? ?['"]?[A-Z_]{2,40}\b/), QUOTES],
  config: [SPACED_HASH, quoted(/(?<!\w)["']/)],
  sql: [DASHES, BLOCK, raw(/["']/)],
  lua: [comment(/--\[\[/, (text, from) => past(text, ']]', from)), DASHES, QUOTES],
  css: [BLOCK, QUOTES],
  scss: [comment(/(?<![:(])\/\//), BLOCK, QUOTES],
  html: [
    MARKUP,
    embedded('script', (inside) => lexJavaScript(inside, false)),
    embedded('style', (inside) => lexByRules(inside, 'css')),
  ],
  markdown: [MARKUP, whole(/`[^`\n]{1,500}`/)],
  text: [],
};

export function lexByRules(text: string, language: RuledLanguage): Span[] {
  const rules = RULES[language];
  if (rules.length === 0) return [];
  const openers = new RegExp(rules.map(({ opener }) => `(${opener.source})`).join('|'), 'gm');
  const spans: Span[] = [];
  for (let match = openers.exec(text); match; match = openers.exec(text)) {
    const rule = rules[match.indexOf(match[0], 1) - 1];
    if (!rule) break;
    const [found, next] = rule.read(text, match.index, match[0]);
    for (const span of found) spans.push(span);
    openers.lastIndex = next;
  }
  return spans;
}
