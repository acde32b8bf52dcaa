import type { Change, FileContent } from '../../core/check/changes/change.ts';
import { pickConfigFileName } from '../../core/config/file.ts';
import { parseConfig } from '../../core/config/parse.ts';
import { ConfigError, type ConfigProblem } from '../../lib/settings/config-error.ts';

export function isConfigChange({ path }: Pick<Change, 'path'>): boolean {
  return pickConfigFileName([/^\.github\/([^/]+)$/.exec(path)?.[1] ?? '']) !== undefined;
}

export function problemsIn(path: string, content: FileContent): ConfigProblem[] {
  if (content.kind !== 'text') return [{ line: 1, message: 'The file is not text, or is far too large.' }];
  try {
    parseConfig(new TextEncoder().encode(content.text), path);
    return [];
  } catch (error) {
    if (error instanceof ConfigError) return error.problems;
    throw error;
  }
}
