import type { Issue } from '../../core/backlog/issue.ts';
import { isLocal } from '../../core/tracker/ref.ts';
import { count, shorten } from '../../lib/text/words.ts';

const MAX_TITLE_LENGTH = 256;

/** Another repository's titles may be for fewer eyes than this one's. */
export function titleOf(issue: Issue | undefined): string {
  return issue && isLocal(issue.ref) ? shorten(issue.title, MAX_TITLE_LENGTH) : '';
}

export function webAddress(url: string | undefined): string | undefined {
  return url && /^https?:\/\//i.test(url) ? url : undefined;
}

export function tenths(amount: number): number {
  return Math.round(amount * 10) / 10;
}

export function showDays(days: number): string {
  return count(tenths(days), 'day');
}

export function showDate(time: number): string {
  return new Date(time).toLocaleDateString('en-US', { month: 'short', day: 'numeric', timeZone: 'UTC' });
}

/** An SVG length. The page's policy allows no style attribute, so shapes carry their own sizes. */
export function percent(part: number, whole: number): string {
  return `${whole > 0 ? Number(((100 * part) / whole).toFixed(4)) : 0}%`;
}
