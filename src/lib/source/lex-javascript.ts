import { matchAt } from './positions.ts';
import { closingQuote, lineEnd, past, type Span } from './spans.ts';

/** What is open. `condition` is the bracket after `if`, which a regular expression may follow. */
type Frame = 'brace' | 'parenthesis' | 'condition' | 'template' | 'tag' | 'children';

const WORD = /[\w$\u00a1-\uffff]+/y;
const BEFORE_VALUE =
  /^(?:return|typeof|instanceof|in|of|new|delete|void|throw|case|do|else|yield|await|default)$/;
const BEFORE_CONDITION = /^(?:if|while|for)$/;
const TAG = /<(?:>|([A-Za-z_][\w.:-]*)(?![\w.:-])(\s*(?:[>,=]|extends\s))?)/y;

class Lexer {
  readonly spans: Span[] = [];
  readonly frames: Frame[] = [];
  private readonly text: string;
  /** Undefined where the file cannot hold JSX. */
  private readonly closedTags: ReadonlySet<string> | undefined;
  private at = 0;
  private expectsValue = true;
  private lastWord = '';
  /** A slash that found no partner on its line spares the later ones the search. */
  private noRegexBefore = 0;

  constructor(text: string, hasJsx: boolean) {
    this.text = text;
    this.closedTags = hasJsx ? new Set(text.match(/(?<=<\/)[\w.:-]+/g)) : undefined;
    if (text.startsWith('#!')) this.take('comment', lineEnd(text, 0));
    while (this.at < text.length) {
      const frame = this.frames.at(-1);
      if (frame === 'template') this.readTemplate();
      else if (frame === 'children') this.readChildren();
      else if (this.readComment()) continue;
      else if (frame === 'tag') this.readTag();
      else this.readCode();
    }
  }

  private take(kind: Span['kind'], end: number): void {
    if (end > this.at) this.spans.push({ kind, start: this.at, end });
    this.at = end;
  }

  private takeLiteral(closer: number): void {
    this.take('string', closer);
    this.at++;
    this.expectsValue = false;
  }

  private open(frame: Frame): void {
    this.frames.push(frame);
    this.expectsValue = true;
  }

  private close(): void {
    this.frames.pop();
    this.expectsValue = false;
  }

  private readComment(): boolean {
    const { text, at } = this;
    if (text[at] !== '/') return false;
    if (text[at + 1] === '/') this.take('comment', lineEnd(text, at));
    else if (text[at + 1] === '*') this.take('comment', past(text, '*/', at + 2));
    return this.at > at;
  }

  private readTemplate(): void {
    const { text } = this;
    let end = this.at;
    while (end < text.length && text[end] !== '`' && !text.startsWith('${', end))
      end += text[end] === '\\' ? 2 : 1;
    this.takeLiteral(Math.min(end, text.length));
    if (text[end] === '$') {
      this.at++;
      this.open('brace');
    } else this.close();
  }

  private readChildren(): void {
    const { text } = this;
    let end = this.at;
    while (end < text.length && text[end] !== '<' && text[end] !== '{') end++;
    this.takeLiteral(end);
    if (text.startsWith('</', end)) {
      this.at = past(text, '>', end);
      this.close();
    } else this.open(text[end] === '{' ? 'brace' : 'tag');
  }

  private readTag(): void {
    const character = this.text.charAt(this.at++);
    if (character === '"' || character === "'")
      this.takeLiteral(Math.max(this.at, past(this.text, character, this.at) - 1));
    else if (character === '{') this.open('brace');
    else if (character === '<') this.at = past(this.text, '>', this.at);
    else if (character === '>') {
      this.close();
      if (this.text[this.at - 2] !== '/') this.open('children');
    }
  }

  private readCode(): void {
    const { text, at, lastWord } = this;
    const character = text.charAt(this.at++);
    if (character <= ' ') return;
    this.lastWord = '';
    WORD.lastIndex = at;
    if (WORD.test(text)) {
      this.at = WORD.lastIndex;
      if (text[at - 1] !== '.') this.lastWord = text.slice(at, this.at);
      this.expectsValue = BEFORE_VALUE.test(this.lastWord);
    } else if (character === '(') this.open(BEFORE_CONDITION.test(lastWord) ? 'condition' : 'parenthesis');
    else this.readPunctuation(character);
  }

  private readPunctuation(character: string): void {
    const { text, frames } = this;
    if (character === '"' || character === "'")
      this.takeLiteral(closingQuote(text, character, this.at, false));
    else if (character === '`') this.open('template');
    else if (character === '{') this.open('brace');
    else if (character === '}') {
      while (frames.at(-1) === 'parenthesis' || frames.at(-1) === 'condition') frames.pop();
      frames.pop();
      this.expectsValue = true;
    } else if (character === ')')
      this.expectsValue = frames.at(-1) !== 'brace' && frames.pop() === 'condition';
    else if (character === '/' && this.expectsValue) this.readRegex();
    else if (character === '<' && this.expectsValue && this.startsElement()) this.open('tag');
    else if ('+-<'.includes(character) && text[this.at] === character) this.at++;
    else if (character !== '!') this.expectsValue = character !== ']';
  }

  private readRegex(): void {
    if (this.at < this.noRegexBefore) return;
    const { text } = this;
    let isInClass = false;
    let end = this.at;
    for (; end < text.length && text[end] !== '\n'; end++) {
      if (text[end] === '\\') end++;
      else if (text[end] === '[' || text[end] === ']') isInClass = text[end] === '[';
      else if (text[end] === '/' && !isInClass) break;
    }
    if (text[end] === '/') this.takeLiteral(end);
    else this.noRegexBefore = end;
  }

  /** Tells `<b>` from the type parameters `<T>`, `<T,>` and `<T extends U>`. */
  private startsElement(): boolean {
    const tag = this.closedTags && matchAt(TAG, this.text, this.at - 1);
    if (!tag) return false;
    const [, name = '', next] = tag;
    return next === undefined || (next.endsWith('>') && this.closedTags?.has(name) === true);
  }
}

export function lexJavaScript(text: string, hasJsx: boolean): Span[] {
  const { spans, frames } = new Lexer(text, hasJsx);
  // An element that never closes was something else, and must not swallow the rest of the file.
  return frames.includes('children') || frames.includes('tag') ? new Lexer(text, false).spans : spans;
}
