import type { FileContent, SourceFiles } from '../../core/check/changes/change.ts';
import { unique } from '../../lib/collections.ts';
import type { Source } from '../../lib/source/types.ts';
import type { SourceParser } from '../ports/ports.ts';

export interface SourceReading {
  read(paths: readonly string[]): Promise<ReadonlyMap<string, FileContent>>;
  parse: SourceParser;
  maxRounds?: number;
  maxFiles?: number;
}

/**
 * Reads and parses files in rounds. `wanted` sees what has been read so far, and names the files that it needs,
 * the most needed first. Reading ends when it names no new one.
 */
export async function readSources(
  { read, parse, maxRounds = 1, maxFiles = Number.POSITIVE_INFINITY }: SourceReading,
  wanted: (sources: ReadonlyMap<string, Source>) => readonly string[],
): Promise<Omit<SourceFiles, 'paths'>> {
  const [contents, sources] = [new Map<string, FileContent>(), new Map<string, Source>()];
  const asked = new Set<string>();
  for (let round = 0; round < maxRounds; round++) {
    const paths = unique([...wanted(sources)])
      .filter((path) => !asked.has(path))
      .slice(0, maxFiles - asked.size);
    if (paths.length === 0) break;
    const found = await read(paths);
    for (const path of paths) {
      const content = found.get(path);
      asked.add(path);
      if (content) contents.set(path, content);
      if (content?.kind === 'text') sources.set(path, await parse(path, content.text));
    }
  }
  return { contents, sources };
}
