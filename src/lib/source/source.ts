import type { Parser } from 'web-tree-sitter';
import type { Grammar } from './grammar.ts';
import { languageOf } from './languages.ts';
import { blank, type Span } from './spans.ts';
import { embeddedBlocks, spansByText } from './strip.ts';
import { readStructure } from './structure.ts';
import { ParseStopped, parseTree } from './syntax.ts';
import type { Source } from './types.ts';
import { normalizeText, readAsText, spansOfTree, viewsOf } from './views.ts';

/** The script blocks of a Vue, Svelte or Astro file. */
function scriptBlocks({ path, uncommented }: Source): Span[] {
  const fenced = path.endsWith('.astro') ? /^(\s*---\n)([\s\S]*?)\n---/.exec(uncommented) : null;
  const [, fence = '', inside = ''] = fenced ?? [];
  return [
    { start: fence.length, end: fence.length + inside.length },
    ...embeddedBlocks(uncommented).filter(({ tag }) => tag.startsWith('<script') && !tag.includes('json')),
  ].map(({ start, end }) => ({ kind: 'string', start, end }));
}

/** A component's script alone and its markup alone, each at its own offsets, and the comments of the markup. */
function splitComponent(source: Source): { script: string; markup: string; spans: Span[] } {
  const blocks = scriptBlocks(source);
  const around = [...blocks, { start: source.text.length }].map(
    ({ start }, index): Span => ({ kind: 'string', start: blocks[index - 1]?.end ?? 0, end: start }),
  );
  const outside = blank(source.text, blocks);
  const spans = spansByText(outside, 'component');
  return { script: blank(source.text, around), markup: blank(outside, spans), spans };
}

/**
 * Reads a file with a parser that is set to its grammar. Once `isLate` says so the work stops, and the file is
 * read by text only.
 */
export function parseSource(
  path: string,
  written: string,
  grammar: Grammar | undefined,
  parser: Parser | undefined,
  isLate: () => boolean,
): Source {
  if (!grammar) return readAsText(path, written);
  if (!parser) return { ...readAsText(path, written), unparsed: 'grammar-missing' };
  const text = normalizeText(written);
  const language = languageOf(path, text);
  const { script, markup, spans } =
    language === 'component'
      ? splitComponent(readAsText(path, written))
      : { script: text, markup: '', spans: [] };
  try {
    const { root, hasErrors } = parseTree(parser, script, isLate);
    const views = viewsOf(text, [...spans, ...spansOfTree(root, language)]);
    const checkTime = (): void => {
      if (isLate()) throw new ParseStopped('out-of-time');
    };
    const structure = readStructure({ path, ...views, markup, root, grammar, checkTime });
    return { path, language, ...views, structure: { ...structure, hasSyntaxErrors: hasErrors } };
  } catch (error) {
    if (!(error instanceof ParseStopped)) throw error;
    return { ...readAsText(path, written), unparsed: error.reason };
  }
}
