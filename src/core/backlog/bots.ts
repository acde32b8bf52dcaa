import { isBot } from '../tracker/accounts.ts';
import type { Issue } from './issue.ts';

const KNOWN_DASHBOARD =
  /^\W*(?:(?:dependency|renovate|dependabot) dashboard(?:\W*$|\s*[(:–—-])|aw\] no-op runs)/i;
const RENOVATE_BODY = 'This issue lists Renovate updates';
const DISPLAY =
  /\b(?:dashboard|digest|leaderboard)\W*$|\b(?:daily|weekly|monthly|nightly)\b.*\b(?:report|status|summary|digest|metrics)\b/i;

/** An issue that a bot keeps as its display. Self-hosted bots post as ordinary accounts, so the text counts too. */
export function isBotDashboard({ title, body, author }: Issue): boolean {
  return (
    KNOWN_DASHBOARD.test(title) || body.startsWith(RENOVATE_BODY) || (isBot(author) && DISPLAY.test(title))
  );
}
