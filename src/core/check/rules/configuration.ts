import { code, say } from '../../../lib/markdown/build.ts';
import { pickConfigFileName } from '../../config/config.ts';
import { ConfigError, parseConfig } from '../../config/parse.ts';
import type { Change, FileContent } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';
import type { RuleReport } from '../verdict.ts';

export function isConfigChange({ path }: Pick<Change, 'path'>): boolean {
  return pickConfigFileName([/^\.github\/([^/]+)$/.exec(path)?.[1] ?? '']) !== undefined;
}

/** Only validates. The check itself is judged by the configuration that is already merged. */
export function checkConfiguration(contents: ReadonlyMap<string, FileContent>): RuleReport {
  const findings = [...contents].flatMap(([file, content]) =>
    problemsIn(file, content).map(
      ({ line, message }): Finding => ({
        code: 'bad-configuration',
        subject: message,
        message: say`${message}`,
        suggestion: say`${code('signalbox doctor')} checks the file.`,
        file,
        line,
      }),
    ),
  );
  return {
    findings,
    summary: say`The new configuration ${findings.length > 0 ? 'needs a fix' : 'is valid, and applies once merged'}.`,
  };
}

function problemsIn(path: string, content: FileContent): { line: number; message: string }[] {
  if (content.kind !== 'text') return [{ line: 1, message: 'The file is not text, or is far too large.' }];
  try {
    parseConfig(new TextEncoder().encode(content.text), path);
    return [];
  } catch (error) {
    if (error instanceof ConfigError) return error.problems;
    throw error;
  }
}
