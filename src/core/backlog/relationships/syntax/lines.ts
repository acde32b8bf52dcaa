import type { PhrasingContent } from 'mdast';
import { HTML_COMMENT } from '../../../../lib/markdown/comments.ts';
import { wordSet } from '../../../../lib/text/words.ts';
import type { Home } from '../../../tracker/ref.ts';
import { phraseAt } from './phrases.ts';
import { linkToken, scanText } from './scan.ts';
import { isNumberAt, type Token, textAt, textOf } from './tokens.ts';
import { translate } from './translation.ts';
import { HEDGES, PAST, RELATIVES } from './words.ts';

export type Line = Token[];

const TAG = /<(\/?)([a-z][a-z\d]{0,20})(?=[\s/>])((?:"[^"<]*"|[^<>"])*)>/;
const MARKUP = new RegExp(`${HTML_COMMENT.source}|${TAG.source}`, 'gi');
const HREF = /\bhref=["']?([^"'\s]+)/i;
const STRIKING_TAGS = wordSet('s del strike');
const QUOTING_TAGS = wordSet('code pre kbd samp tt blockquote q script style textarea');
/** Left open, these hide nothing in later blocks. GitHub shows a `<script>` tag as text. */
const ENDS_WITH_BLOCK = wordSet('a script style textarea');
const BREAKING_TAGS = wordSet('br p div li tr summary details hr h1 h2 h3 h4 h5 h6');
const RELEASE_NOTES = /^\s*(?:release notes|changelog|commits)\s*$/i;

const UNFINISHED_AFTER =
  wordSet(`not no never longer nor neither is are be been do does will should must can the a an
  and or but as it also still until to , ${[...HEDGES, ...PAST, ...RELATIVES].join(' ')}`);
const LEADS_TO_REFERENCE = wordSet('by on upon of');
const CONTINUING = wordSet('on upon by of is are was were and but');

/** Whether a line break falls inside a sentence. Letter case is no guide: many people use none. */
function isWrapped(line: Line, next: Line): boolean {
  const phrase = phraseAt(next, 0);
  if (phrase && textAt(next, phrase.end) === ':') return false;
  const last = textAt(line, line.length - 1);
  if (last === 'a' && textAt(line, line.length - 2) === '/') return false;
  if (last === 'to' && next[0]?.ref) return false;
  // A line that is only "Blocked by" is a label, and governs every line under it.
  if (next[0]?.ref && LEADS_TO_REFERENCE.has(last) && line.some(({ text }) => text === '.')) return true;
  return UNFINISHED_AFTER.has(last) || (last !== '.' && CONTINUING.has(textAt(next, 0)));
}

function unwrap(lines: Line[]): Line[] {
  const joined: Line[] = [];
  for (const line of lines) {
    const previous = joined.at(-1);
    if (line.length === 0) continue;
    if (!previous || !isWrapped(previous, line)) joined.push(line);
    else for (const token of line) previous.push(token);
  }
  return joined;
}

/** Makes each quotation one opaque token. This waits for a whole line, since emphasis may fall inside one. */
function hideQuotations(line: Line): Line {
  if (!line.some(({ text }) => text === '"')) return line;
  const kept: Line = [];
  let opening: number | undefined;
  for (const token of line) {
    kept.push(token);
    if (token.text !== '"') continue;
    if (opening === undefined) {
      const meansInches = !token.spaced && isNumberAt(kept, kept.length - 2);
      if (!meansInches) opening = kept.length - 1;
    } else {
      kept.splice(opening, kept.length, { kind: 'opaque', text: '', source: '"…"', spaced: true });
      opening = undefined;
    }
  }
  return kept;
}

/** Turns inline content into lines of tokens. One serves a whole body, since HTML elements span blocks. */
export class LineReader {
  /** Set under a heading such as "Release notes", where `<details>` holds another project's words. */
  underReleaseNotes = false;
  readonly #home: Home;
  #lines: Line[] = [];
  #line: Line = [];
  /** The element whose content is being passed over, and how many of its kind are open. */
  #hidden: { tag: string; depth: number } | undefined;
  #inSummary = false;

  constructor(home: Home) {
    this.#home = home;
  }

  read(nodes: PhrasingContent[]): Line[] {
    this.#lines = [];
    this.#breakLine();
    this.#visit(nodes);
    if (this.#hidden && ENDS_WITH_BLOCK.has(this.#hidden.tag)) this.#hidden = undefined;
    return unwrap(this.#lines.map(translate)).map(hideQuotations);
  }

  #breakLine(): void {
    this.#line = [];
    this.#lines.push(this.#line);
  }

  #push(token: Token): void {
    if (!this.#hidden) this.#line.push(token);
  }

  #pushUnread(kind: Token['kind'], source = '…'): void {
    this.#push({ kind, text: '', source, spaced: true });
  }

  #visit(nodes: PhrasingContent[]): void {
    for (const node of nodes) {
      if (node.type === 'text') this.#text(node.value);
      else if (node.type === 'html') this.#html(node.value);
      else if (node.type === 'break') this.#breakLine();
      else if (node.type === 'delete') this.#pushUnread('struck');
      else if (node.type === 'link') this.#push(linkToken(node.url, this.#home));
      else if (node.type === 'inlineCode') {
        this.#pushUnread(/^#\d+$/.test(node.value) ? 'lookalike' : 'opaque', `\`${node.value}\``);
      } else if ('children' in node) this.#visit(node.children);
    }
  }

  #text(text: string): void {
    if (this.#inSummary && RELEASE_NOTES.test(text)) this.#hidden ??= { tag: 'details', depth: 1 };
    if (this.#hidden) return;
    text.split('\n').forEach((part, index) => {
      if (index > 0) this.#breakLine();
      scanText(part, this.#home, this.#line);
    });
  }

  #html(html: string): void {
    let end = 0;
    const textUpTo = (index: number): void =>
      this.#text(html.slice(end, index).replace(/&(?:nbsp|amp);/g, ' '));
    for (const match of html.matchAll(MARKUP)) {
      textUpTo(match.index);
      end = match.index + match[0].length;
      const [, slash, tag, attributes = ''] = match;
      if (tag) this.#tag(tag.toLowerCase(), slash === '', attributes);
    }
    textUpTo(html.length);
  }

  #tag(tag: string, opens: boolean, attributes: string): void {
    if (tag === 'summary') this.#inSummary = opens;
    if (this.#hidden) {
      if (tag === this.#hidden.tag) this.#hidden.depth += opens ? 1 : -1;
      if (this.#hidden.depth === 0) this.#hidden = undefined;
      return;
    }
    if (BREAKING_TAGS.has(tag)) this.#breakLine();
    if (!opens) return;
    const href = tag === 'a' ? HREF.exec(attributes)?.[1] : undefined;
    if (href) this.#push(linkToken(href, this.#home));
    else if (STRIKING_TAGS.has(tag)) this.#pushUnread('struck');
    else if (QUOTING_TAGS.has(tag)) this.#pushUnread('opaque');
    else if (tag !== 'details' || !this.underReleaseNotes) return;
    this.#hidden = { tag, depth: 1 };
  }
}

export function isReleaseNotesHeading(line: Line): boolean {
  return line.length <= 2 && RELEASE_NOTES.test(textOf(line));
}
