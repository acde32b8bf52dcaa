import { ROUNDING_MS } from '../../lib/text/duration.ts';
import { type Issue, isOpen } from '../backlog/issue.ts';
import type { LabelConfig } from '../backlog/labels/settings.ts';
import { labelProblems } from '../backlog/problems.ts';
import { isEnforced, type Situation } from './situation.ts';

/** Labels put on until this moment count as those that the issue was opened with. */
export function openingEndsAt({ createdAt }: Issue, { graceSeconds }: LabelConfig): number {
  return createdAt + graceSeconds * 1000 + ROUNDING_MS;
}

/** Until when a new issue is left alone, because its author may still be labelling it. */
export function graceEndsAt(situation: Situation, issue: Issue): number {
  const { taxonomy } = situation.backlog;
  const { graceSeconds } = taxonomy.config;
  const endsAt = openingEndsAt(issue, taxonomy.config);
  if (graceSeconds === 0 || endsAt <= situation.now || !isOpen(issue) || !isEnforced(situation, issue))
    return 0;
  return labelProblems(issue.labels, taxonomy, issue).length > 0 ? endsAt : 0;
}
