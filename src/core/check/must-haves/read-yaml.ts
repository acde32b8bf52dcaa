import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument, visit } from 'yaml';
import type { Excerpt } from '../../../lib/markdown/front-matter.ts';
import { mendYaml } from './mend-yaml.ts';
import { MAX_YAML_LENGTH } from './shared/limits.ts';

/** YAML with lines, every scalar as text, and repeated keys kept. */
export type Value = { line: number } & (
  | { kind: 'text'; text: string }
  | { kind: 'list'; items: Value[] }
  | { kind: 'map'; entries: Entry[] }
);

export interface Entry {
  key: string;
  line: number;
  value: Value;
}

export interface Refusal {
  error: string;
  line: number;
}

/** `mended` is why the text as written is not YAML. */
export type Parsed = { value: Value; mended?: Refusal } | Refusal;

const MAX_DEPTH = 60;
const MAX_VALUES = 50_000;

/** Looked at before parsing, because the parser recurses, and builds an error for each stray bracket. */
function isTooDeep(text: string): boolean {
  let depth = 0;
  for (const character of text) {
    if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
    if (Math.abs(depth) > MAX_DEPTH * 4) return true;
  }
  return /(?:[-?:] +){60}/.test(text.replace(/ +/g, ' '));
}

export function parseYaml(excerpt: Excerpt): Parsed {
  const parsed = parseStrictly(excerpt);
  if (!('error' in parsed) || excerpt.text.length > MAX_YAML_LENGTH) return parsed;
  const again = parseStrictly({ ...excerpt, text: mendYaml(excerpt.text) });
  return 'error' in again ? parsed : { ...again, mended: parsed };
}

function parseStrictly({ text, line: firstLine }: Excerpt): Parsed {
  if (text.length > MAX_YAML_LENGTH || isTooDeep(text))
    return { error: 'It is longer than 64 KB or nested too deeply', line: firstLine };
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => firstLine + lineCounter.linePos(offset).line - 1;
  // A fenced block often shows front matter with both of its rules.
  const source = text.replace(/\n---\s*$/, '\n');
  const document = parseDocument(source, {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
    lineCounter,
  });
  const [error] = document.errors;
  if (error) return { error: error.message, line: lineAt(error.pos[0]) };

  const anchors = new Map<string, Node>();
  visit(document, { Value: (_key, node) => void (node.anchor && anchors.set(node.anchor, node)) });
  let budget = MAX_VALUES;
  const convert = (written: unknown, near: number, depth: number): Value => {
    const node = isAlias(written) ? anchors.get(written.source) : written;
    if (depth > MAX_DEPTH) budget = 0;
    if (--budget < 0 || !(isScalar(node) || isSeq(node) || isMap(node)))
      return { kind: 'text', text: '', line: near };
    const line = node.range ? lineAt(node.range[0]) : near;
    if (isSeq(node))
      return { kind: 'list', line, items: node.items.map((item) => convert(item, line, depth + 1)) };
    if (isMap(node)) {
      const entries = node.items.map((pair) => {
        const key = convert(pair.key, line, depth + 1);
        return {
          key: key.kind === 'text' ? key.text : '',
          line: key.line,
          value: convert(pair.value, key.line, depth + 1),
        };
      });
      return { kind: 'map', line, entries };
    }
    const value = String(node.value ?? '');
    // In double quotes `\b` is a backspace, and its author meant a word's edge.
    if (node.type === 'QUOTE_DOUBLE') return { kind: 'text', line, text: value.replaceAll('\b', '\\b') };
    if (node.type !== 'PLAIN') return { kind: 'text', line, text: value };
    // To YAML, `Issue #45 closed` ends before the number. Its author meant all of it.
    const rest = /^\d.*/.exec(node.comment ?? '')?.[0];
    return { kind: 'text', line, text: rest ? `${value} #${rest}` : value.replace(/^(?:~|null)$/, '') };
  };
  const value = convert(document.contents, firstLine, 0);
  return budget < 0 ? { error: 'It expands to too many values', line: firstLine } : { value };
}
