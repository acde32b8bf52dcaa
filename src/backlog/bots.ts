import type { Issue } from './issue.ts';

/** REST writes `renovate[bot]`, and `gh` writes `app/renovate`. */
export function isBot(login: string): boolean {
  return login.endsWith('[bot]') || login.startsWith('app/');
}

const RENOVATE = /^\W*(?:dependency|renovate) dashboard\b/i;

/** An issue that a bot keeps as its display. Self-hosted bots post as ordinary accounts, so the title counts too. */
export function isBotDashboard({ title, author }: Issue): boolean {
  return RENOVATE.test(title) || (isBot(author) && /\bdashboard\W*$/i.test(title));
}
