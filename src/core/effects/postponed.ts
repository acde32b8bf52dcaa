import { count } from '../../lib/text/words.ts';

/** For a run that ends with bulk work left. */
export function describePostponed(issues: number, waitMs: number): string {
  const left = issues > 0 ? `${count(issues, 'issue')} ${issues === 1 ? 'is' : 'are'}` : 'Some labels are';
  const wait = count(Math.max(1, Math.ceil(waitMs / 60_000)), 'minute');
  return `${left} left for the next sweep, to stay within GitHub's rate limits. There is room again in ${wait}.`;
}
