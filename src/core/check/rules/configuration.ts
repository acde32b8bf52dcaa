import { code, say } from '../../../lib/markdown/build.ts';
import type { ConfigProblem } from '../../../lib/settings/config-error.ts';
import type { Finding } from '../changes/finding.ts';
import type { RuleReport } from '../verdict.ts';

/** Only validates. The check itself is judged by the configuration that is already merged. */
export function checkConfiguration(problemsByFile: ReadonlyMap<string, ConfigProblem[]>): RuleReport {
  const findings = [...problemsByFile].flatMap(([file, problems]) =>
    problems.map(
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
