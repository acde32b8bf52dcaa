import { say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import { changedIn } from '../../handoff/handoffs.ts';
import { changedValue, howToCatchUp } from '../../handoff/wording.ts';
import { defineRule, skipped } from './rule.ts';

export const contracts = defineRule({
  id: 'contracts',
  title: 'Current shared state',
  description:
    'No shared value has changed since the work on its issue read it. Listed only where the work read one.',
  defaultLevel: 'warn',
  isWaivable: true,
  appliesTo: ['work', 'bot', 'revert', 'spec', 'wording'],
  needs: ['issues'],
  lookUp: { backlog: () => [] },
  hasSubject: ({ issues, backlog }) =>
    issues.some((ref) => backlog?.snapshot.handoffs?.get(ref)?.reliances.length),
  judge({ issues, backlog }) {
    if (!backlog) return skipped(say`Needs GitHub.`);
    const summaries = issues.flatMap((ref) => backlog.snapshot.handoffs?.get(ref) ?? []);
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
  },
});
