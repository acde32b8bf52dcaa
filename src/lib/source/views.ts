import { type Language, languageOf } from './languages.ts';
import { blank, type Span } from './spans.ts';
import { spansByText } from './strip.ts';
import type { Node } from './syntax.ts';
import type { Source } from './types.ts';

export type Views = Pick<Source, 'text' | 'uncommented' | 'code'>;

/** These are written as comments, and a compiler or the system acts on them. */
const DIRECTIVE =
  /^(?:\/\/(?:go:[a-z]|export \w)|\/\/ \+build |\/\/\/ ?<(?:reference|amd-)|\/[/*]\*? ?@jsx\w* |# ?frozen_string_literal:|# ?syntax=|\/\/ ?swift-tools-version|-- ?(?:\+goose |\+migrate |migrate:|name: \w+ :))/;
const STRING_INSIDE =
  /(?:string_fragment|_content|^escape_sequence|^regex_pattern|^jsx_text|^nowdoc_string|^text)$/;
const QUOTED_WHOLE = /^(?:(?:char|character|rune|verbatim_string)_literal|raw_string|ansi_c_string)$/;

export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF/, '').replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : ' '));
}

export function viewsOf(text: string, spans: Span[]): Views {
  const isDirective = ({ kind, start, end }: Span): boolean =>
    kind === 'comment' &&
    ((start === 0 && text.startsWith('#!')) || DIRECTIVE.test(text.slice(start, Math.min(end, start + 100))));
  const hidden = spans.filter((span) => !isDirective(span));
  const comments = hidden.filter(({ kind }) => kind === 'comment');
  return { text, uncommented: blank(text, comments), code: blank(text, hidden) };
}

/** Needs no grammar, and gives the views alone. */
export function readAsText(path: string, written: string): Source {
  const text = normalizeText(written);
  const language = languageOf(path, text);
  return { path, language, ...viewsOf(text, spansByText(text, language)), structure: undefined };
}

/** A Python string that is a statement by itself says something and does nothing. */
function isDocstring({ type, children }: Node): boolean {
  return type === 'expression_statement' && children.length === 1 && /string$/.test(children[0]?.type ?? '');
}

/** The grammars name their comments and strings alike, so one walk serves all. */
export function spansOfTree(root: Node, language: Language): Span[] {
  const spans: Span[] = [];
  root.walk((node) => {
    const { type, start, end } = node;
    if (type === 'uninterpreted') spans.push({ kind: 'comment', start: start - '__END__'.length, end });
    else if (node.isComment || (language === 'python' && isDocstring(node)))
      spans.push({ kind: 'comment', start, end });
    else if (STRING_INSIDE.test(type) || (type === 'heredoc_body' && node.children.length === 0))
      spans.push({ kind: 'string', start, end });
    else if (QUOTED_WHOLE.test(type))
      spans.push({ kind: 'string', start: start + 1 + node.head.search(/["']/), end: end - 1 });
    // The grammar leaves a macro's body as text.
    else if (type === 'preproc_arg') for (const span of spansByText(node.text, 'c', start)) spans.push(span);
    else return true;
    return false;
  });
  return spans;
}
