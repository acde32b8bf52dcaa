/** A look-up from offset to line number, from 1. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}

/** A look-up from the offset of an opening bracket to that of its partner, or to the end if it has none. */
export function bracketFinder(code: string): (opener: number) => number {
  const closers = new Int32Array(code.length);
  const open: number[] = [];
  for (let at = 0; at < code.length; at++) {
    const character = code[at];
    if (character === '(' || character === '[' || character === '{') open.push(at);
    else if (open.length > 0 && (character === ')' || character === ']' || character === '}'))
      closers[open.pop() ?? 0] = at;
  }
  return (opener) => closers[opener] || code.length;
}

/** Matches a sticky pattern at one offset. */
export function matchAt(sticky: RegExp, text: string, offset: number): RegExpExecArray | null {
  sticky.lastIndex = offset;
  return sticky.exec(text);
}

export interface LogicalLine {
  start: number;
  end: number;
  indent: number;
  text: string;
}

/** The lines that hold code, each running on to the end of any bracket that it opens. */
export function logicalLines(code: string): LogicalLine[] {
  const closerOf = bracketFinder(code);
  const lines: LogicalLine[] = [];
  for (let start = 0, end = 0; start < code.length; start = ++end) {
    for (; end < code.length && code[end] !== '\n'; end++) {
      if (code[end] === '\\' && code[end + 1] === '\n') end++;
      else if ('([{'.includes(code.charAt(end))) end = closerOf(end);
    }
    const line = code.slice(start, end);
    const text = line.trim();
    // The closing quotes of a long string may stand at any indentation.
    if (text && !/^(?:"""|''')/.test(text)) lines.push({ start, end, indent: line.search(/\S/), text });
  }
  return lines;
}
