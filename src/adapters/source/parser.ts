import type { SourceParser } from '../../usecases/ports/ports.ts';

export interface ParseBudget {
  fileMs: number;
  totalMs: number;
}

const BUDGET: ParseBudget = { fileMs: 3000, totalMs: 15_000 };

/** A parser for one check or one `context`. Only time spent parsing counts, and nothing loads before the first file. */
export function openParser({ fileMs, totalMs }: ParseBudget = BUDGET): SourceParser {
  let left = totalMs;
  return async (path, text) => {
    const { readerFor } = await import('./tree-sitter.ts');
    const read = await readerFor(path, text);
    // Other work gets its turn between two files.
    await new Promise(setImmediate);
    const started = performance.now();
    const deadline = started + Math.min(fileMs, left);
    const source = read(path, text, () => performance.now() >= deadline);
    left -= performance.now() - started;
    return source;
  };
}
