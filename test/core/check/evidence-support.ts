import { checkEvidence, type EvidenceFacts } from '../../../src/core/check/evidence/index.ts';

export const ACCOUNT = 'Against local Postgres 16, `POST /login` with an expired token answered 401.';

/** In test bodies ´ stands for a backtick. */
export function md(text: string): string {
  return text.replaceAll('´', '`');
}

export function facts(body: string, others: Partial<EvidenceFacts> = {}): EvidenceFacts {
  return {
    body: md(body),
    format: 'strict',
    need: 'run',
    least: { level: 2, path: 'src/auth.ts' },
    requiredCommands: { 1: [], 2: [], 3: [] },
    templates: [],
    failedChecks: [],
    changedSinceStamp: [],
    ...others,
  };
}

export function codes(body: string, others: Partial<EvidenceFacts> = {}): string[] {
  return checkEvidence(facts(body, others)).map((finding) => finding.code);
}

export function body({
  title = '## Validation Evidence',
  level = '### Level: 2 (Integration)',
  commands = '- ✅ `npm test`',
  real = ACCOUNT,
} = {}): string {
  return `Closes #1\n\n${title}\n\n${level}\n\n**Commands Run**:\n\n${commands}\n\n**Real-Service Evidence**:\n\n${real}\n`;
}
