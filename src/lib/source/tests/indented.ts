import { type LogicalLine, logicalLines } from '../positions.ts';
import type { Source } from '../source.ts';
import type { Block } from './types.ts';

const PYTHON_SKIP =
  /\b(?:skip\b|xfail\b|expectedFailure\b|skip[iI]f\(\s*(?:True|1)\b|skipUnless\(\s*False\b)/;
const RUBY_BLOCK =
  /^(?:RSpec\.)?([xf]?)(describe|context|feature|it|specify|scenario|example|test|skip|pending)[\s({]/;
const RUBY_SKIP = /(?::(?:skip|pending)\b(?!\s*=>\s*false)|\b(?:skip|pending):(?!\s*false))/;

/** Gives each block the lines that are indented under it. */
function byIndentation(lines: LogicalLine[], blockAt: (line: LogicalLine) => Block | undefined): Block[] {
  const blocks: Block[] = [];
  const open: { block: Block; indent: number }[] = [];
  let lastEnd = 0;
  const closeFrom = (indent: number, end: number): void => {
    for (let top = open.at(-1); top && top.indent >= indent; top = open.at(-1)) {
      top.block.end = end;
      open.pop();
    }
  };
  for (const line of lines) {
    closeFrom(line.indent, /^end\b/.test(line.text) ? line.end : lastEnd);
    const block = blockAt(line);
    if (block) {
      blocks.push(block);
      open.push({ block, indent: line.indent });
    }
    lastEnd = line.end;
  }
  closeFrom(0, lastEnd);
  return blocks;
}

export function pythonTests({ code }: Source): Block[] {
  let decorators: LogicalLine[] = [];
  const lines = logicalLines(code);
  const isFileSkipped = lines.some(
    ({ text, indent }) =>
      indent === 0 && /^(?:pytestmark\b|pytest\.skip\()/.test(text) && PYTHON_SKIP.test(text),
  );
  return byIndentation(lines, (line) => {
    if (line.text.startsWith('@')) {
      decorators.push(line);
      return undefined;
    }
    const own = decorators;
    decorators = [];
    const [, keyword, name] = /^(?:async\s+)?(def(?=\s+test)|class)\s+(\w+)/.exec(line.text) ?? [];
    if (!name || own.some(({ text }) => /^@(?:pytest\.)?fixture\b/.test(text))) return undefined;
    // A mark on one parameter leaves the other cases running.
    const isSkipped = own.some(({ text }) => !text.includes('parametrize') && PYTHON_SKIP.test(text));
    const start = (own[0] ?? line).start;
    return {
      name,
      start,
      end: line.end,
      isSuite: keyword === 'class',
      isSkipped: isSkipped || isFileSkipped,
    };
  });
}

export function rubyTests({ code, text: written }: Source): Block[] {
  // Physical lines: in Ruby a bracket may hold whole examples.
  return byIndentation(logicalLines(code.replace(/[([{]/g, '\v')), ({ start, end }) => {
    const text = code.slice(start, end).trim();
    const [, keyword, defined] = /^(def(?=\s+test_)|class)\s+([\w:]+)/.exec(text) ?? [];
    if (defined) return { name: defined, start, end, isSuite: keyword === 'class', isSkipped: false };
    const [, prefix, word] = RUBY_BLOCK.exec(text) ?? [];
    const hasBody = /\bdo\b|\{/.test(text) || text.endsWith(',');
    if (!word || (!hasBody && /^(?:skip|pending)$/.test(word))) return undefined;
    const title = /(["'])(.{0,300}?)\1|\b[A-Z][\w:]*/.exec(written.slice(start, Math.min(end, start + 400)));
    return {
      name: title?.[2] ?? title?.[0] ?? '',
      start,
      end,
      isSuite: /^(?:describe|context|feature)$/.test(word),
      isSkipped: prefix === 'x' || !hasBody || /^(?:skip|pending)$/.test(word) || RUBY_SKIP.test(text),
      isFocused: prefix === 'f',
    };
  });
}
