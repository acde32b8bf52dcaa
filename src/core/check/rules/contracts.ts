import { say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import { changedIn, type HandoffSummary } from '../../handoff/handoffs.ts';
import { changedValue, howToCatchUp } from '../../handoff/wording.ts';
import { type RuleReport, skipped } from '../verdict.ts';

/** Whether the shared values that the work read still hold. */
export function checkContracts(summaries: HandoffSummary[]): RuleReport {
  const read = summaries.flatMap(({ reliances }) => reliances);
  if (read.length === 0) return skipped(say`The work read no shared state.`);
  return {
    summary: say`Compared ${count(read.length, 'shared value')} with what the work read.`,
    findings: summaries.flatMap(changedIn).map((reliance) => ({
      code: 'state-changed',
      subject: reliance.key,
      message: changedValue(reliance),
      suggestion: howToCatchUp(reliance),
    })),
  };
}
