import { code, say } from '../../../lib/markdown/build.ts';
import { defineRule, skipped } from './rule.ts';

/** Only validates. The check itself is judged by the configuration that is already merged. */
export const configuration = defineRule({
  id: 'configuration',
  title: 'Valid configuration',
  description: 'The new configuration file is valid. Listed only where that file changes.',
  defaultLevel: 'error',
  isWaivable: false,
  appliesTo: ['work', 'bot', 'revert', 'spec', 'release', 'promotion', 'wording'],
  needs: ['configFiles'],
  hasSubject: ({ configFiles }) => configFiles.length > 0,
  judge({ configFiles }) {
    if (configFiles.length === 0) return skipped(say`The configuration is unchanged.`);
    const findings = configFiles.flatMap(({ path, problems }) =>
      problems.map(({ line, message }) => ({
        code: 'bad-configuration',
        subject: message,
        message: say`${message}`,
        suggestion: say`${code('signalbox doctor')} checks the file.`,
        file: path,
        line,
      })),
    );
    const state = findings.length > 0 ? 'needs a fix' : 'is valid, and applies once merged';
    return { findings, summary: say`The new configuration ${state}.` };
  },
});
