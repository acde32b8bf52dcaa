import { plain } from '../../lib/markdown/build.ts';
import { fingerprint } from '../../lib/text/fingerprint.ts';
import { shorten, shortSha } from '../../lib/text/words.ts';
import type { TrackedFinding } from '../tracker/marker.ts';
import type { RuleId } from './catalog.ts';
import type { Finding } from './changes/finding.ts';
import type { Verdict } from './verdict.ts';

/** They are stored in a comment, which has a size limit. */
const MAX_TRACKED = 100;

/** Matters of form. The check lists them, and nobody needs a notification for one. */
const OF_FORM = [
  'no-issue',
  'unconventional-title',
  'unconventional-commit',
  'unfinished-commit',
  'narration',
];

/** Who needs to hear of a verdict. A warning holds up no merge, so it is the team's business. */
export function audienceOf({ rules }: Verdict): 'anyone' | 'team' | 'nobody' {
  const findings = rules.flatMap((rule) => rule.findings);
  if (findings.some(({ severity }) => severity === 'error')) return 'anyone';
  return findings.some(({ code }) => !OF_FORM.includes(code)) ? 'team' : 'nobody';
}

/** Whether tests that pass in CI would leave no error. */
export function lacksOnlyEvidence({ rules }: Verdict): boolean {
  return rules
    .flatMap(({ findings }) => findings)
    .every(
      ({ severity, code }) => severity !== 'error' || code === 'no-evidence' || code === 'untouched-template',
    );
}

export function keyOf(rule: RuleId, { code, file, subject }: Finding): string {
  return fingerprint([rule, code, file, subject]);
}

/** The open findings, each with the push that brought it, and those that this push has addressed. */
export function trackFindings({ rules, head }: Verdict, before: readonly TrackedFinding[]): TrackedFinding[] {
  const now = shortSha(head);
  const open = new Map<string, TrackedFinding>();
  for (const { id, findings } of rules) {
    for (const finding of findings) {
      const key = keyOf(id, finding);
      const earlier = before.find((each) => each.key === key && (each.until ?? now) === now);
      open.set(key, {
        key,
        text: describe(finding),
        since: earlier?.since ?? now,
      });
    }
  }
  const addressed = before.filter(({ key, until = now }) => !open.has(key) && until === now);
  return [...open.values(), ...addressed.map((each) => ({ ...each, until: now }))].slice(0, MAX_TRACKED);
}

/** Enough to recognise it once it is gone. */
function describe({ message, file }: Finding): string {
  const text = plain(message);
  return shorten(file && !text.includes(file) ? `${text} (${file.split('/').at(-1)})` : text, 160);
}
