import { type Issue, isOpen } from '../../backlog/issue.ts';
import type { Activity, ActivitySpan } from './activity.ts';
import { type Listing, unavailable, whole } from './listing.ts';

const NEEDS_GITHUB = 'An export file does not hold this.';
const ONLY_OPEN = 'The file has no closed issues. Export with --state all.';

/** `lacking` is a field that the file would need. */
function inFile<Item>(items: Item[], lacking: string | false): Listing<Item> {
  if (lacking) return unavailable(`The file has no dates. Export with ${lacking}.`);
  return { ...whole(items), caveat: 'Only what is in the file counts.' };
}

/** What a list of issues and pull requests tells by itself. */
export function activityInExport(listed: readonly Issue[]): Activity & ActivitySpan {
  const issues = listed.filter(({ isPull }) => !isPull);
  const closed = issues.filter((issue) => !isOpen(issue));
  const merged = listed.filter(({ state }) => state === 'merged');
  // An export without the field reads as the year 1970.
  const lacksCreatedAt = (items: Issue[]): string | false =>
    items.some(({ createdAt }) => !createdAt) && 'createdAt';
  const lacksClosedAt = (items: Issue[]): string | false =>
    items.some(({ closedAt }) => !closedAt) && 'closedAt';
  const merges = merged.map(({ createdAt, closedAt }) => ({ createdAt, mergedAt: closedAt }));
  const none = unavailable<never>(NEEDS_GITHUB);
  return {
    // gh lists open issues unless told otherwise, and those alone would undercount.
    opened: closed.length > 0 ? inFile(issues, lacksCreatedAt(issues)) : unavailable(ONLY_OPEN),
    closed: closed.length > 0 ? inFile(closed, lacksClosedAt(closed)) : unavailable(ONLY_OPEN),
    merges: merged.length > 0 ? inFile(merges, lacksCreatedAt(merged) || lacksClosedAt(merged)) : none,
    changes: none,
    commits: none,
    checked: none,
    pulls: none,
    releases: none,
    specs: none,
    claims: none,
    endsAt: listed.reduce((last, { updatedAt, closedAt = 0 }) => Math.max(last, updatedAt, closedAt), 0),
  };
}
