import type { Change, Delta, FileContent } from '../../core/check/changes/change.ts';
import type { Facts } from '../../core/check/facts/facts.ts';
import { pickConfigFileName } from '../../core/config/file.ts';
import { parseConfig } from '../../core/config/parse.ts';
import { ConfigError, type ConfigProblem } from '../../lib/settings/config-error.ts';
import type { FileSource } from '../ports/ports.ts';

export function isConfigChange({ path }: Pick<Change, 'path'>): boolean {
  return pickConfigFileName([/^\.github\/([^/]+)$/.exec(path)?.[1] ?? '']) !== undefined;
}

export async function readConfigFiles(files: FileSource, delta: Delta): Promise<Facts['configFiles']> {
  const changes = delta.changes.filter(isConfigChange);
  const present = changes.filter(({ isRemoved }) => !isRemoved).map(({ path }) => path);
  const contents = await files.readFiles(present, delta.head);
  return changes.map(({ path }) => ({ path, problems: problemsIn(path, contents.get(path)) }));
}

function problemsIn(path: string, content: FileContent | undefined): ConfigProblem[] {
  if (!content) return [];
  if (content.kind !== 'text') return [{ line: 1, message: 'The file is not text, or is far too large.' }];
  try {
    parseConfig(new TextEncoder().encode(content.text), path);
    return [];
  } catch (error) {
    if (error instanceof ConfigError) return error.problems;
    throw error;
  }
}
