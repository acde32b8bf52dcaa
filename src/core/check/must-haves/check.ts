import { shorten } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { findAbsentWork } from './absent-work.ts';
import { checkCode } from './check-code.ts';
import { checkState } from './check-state.ts';
import { Code } from './code/code.ts';
import type { Facts, Item, MustHaves } from './shared/types.ts';
import { Workspace } from './shared/workspace.ts';
import { type Checked, statementJudge } from './truths/check-statements.ts';

export function checkMustHaves(mustHaves: MustHaves, facts: Facts): { items: Item[]; findings: Finding[] } {
  const workspace = new Workspace(facts.files);
  const code = new Code(workspace, facts.delta);
  const outcomes = checkCode(mustHaves, code, facts.isExact);
  const checked: Checked[] = [
    ...mustHaves.truths.map((mustHave) => ({ kind: 'truth' as const, mustHave, outcome: undefined })),
    ...mustHaves.artifacts.map((mustHave) => ({
      kind: 'artifact' as const,
      mustHave,
      outcome: outcomes.get(mustHave),
    })),
    ...mustHaves.links.map((mustHave) => ({
      kind: 'key_link' as const,
      mustHave,
      outcome: mustHave.form === 'code' ? outcomes.get(mustHave) : checkState(mustHave.text, facts),
    })),
  ];
  const judgeStatement = statementJudge(mustHaves, checked, facts, workspace);

  const items: Item[] = [];
  const findings = [
    ...mustHaves.findings.map((found) => (facts.isExact ? { ...found, isAdvice: false } : found)),
  ];
  for (const { kind, mustHave, outcome } of checked) {
    const { text, location } = mustHave;
    const { status, note, faults } = outcome ?? judgeStatement({ kind, mustHave, outcome });
    items.push({ kind, text, status, note });
    for (const { detail, ...fault } of faults)
      findings.push({
        ...location,
        ...fault,
        subject: shorten(detail && detail !== text ? `${text}: ${detail}` : text, 300),
      });
  }
  // A report that lacks its work has said so already, and so has an artifact or a link that fails.
  const holds = [...outcomes.values()].every(({ status }) => status !== 'failed');
  if (holds && !findings.some((found) => found.code === 'work-absent'))
    findings.unshift(...findAbsentWork(mustHaves, code, facts.delta));
  return { items, findings };
}
