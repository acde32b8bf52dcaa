import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

const MAX_FILES = 200;
/** `a.ts(3,1)` and `a.ts:3:1`. */
const POSITION = /\(\d+[,)]|:\d/;

/** The existing files that a compiler's or a linter's output names, absolutely or from `root`. */
export function filesNamedIn(lines: string[], root: string): string[] {
  const names = new Set(lines.flatMap(candidatesIn).filter(Boolean));
  const files = new Set([...names].map((name) => resolve(root, name)));
  return [...files].filter((file) => existsSync(file) && statSync(file).isFile()).slice(0, MAX_FILES);
}

/** A name with spaces or brackets is found at the start of a line, or in quotes. */
function candidatesIn(line: string): string[] {
  const [start = ''] = line.split(POSITION);
  return [start.trim(), ...start.split(/\s/), ...line.split(/["'`]/), ...line.split(/[\s"'`(),:]/)];
}
