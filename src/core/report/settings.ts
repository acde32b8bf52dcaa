import * as z from 'zod';
import { listOf, onOff, text } from '../../lib/settings/kinds.ts';
import { setting } from '../../lib/settings/setting.ts';

const days = z.number().positive().max(3650);

/** Read without the `@`. */
const mention = z
  .string()
  .trim()
  .regex(/^@?[a-z\d][\w-]{0,38}(?:\/[\w.-]{1,100})?$/i, 'is not valid: write a login, or a team as org/team.')
  .transform((name) => name.replace(/^@/, ''));

export const REPORT_SETTINGS = {
  hasDashboard: setting('report.dashboard', onOff, {
    default: true,
    description: 'Keep one pinned dashboard issue up to date. With `false`, it is closed and unpinned.',
    starter: true,
  }),
  agents: setting('report.agents', z.int().min(1).max(1000), {
    default: 4,
    description: "How many agents the report's estimates and `/plan` assume.",
  }),
  reviewDays: setting('report.review_days', days, {
    default: 2,
    description: 'How long a pull request may wait for review before it is stuck.',
    starter: true,
  }),
  staleDays: setting('report.stale_days', days, {
    default: 30,
    description: 'How long an issue may go unchanged before it is stale.',
  }),
  ignoredBranches: setting('report.ignored_branches', listOf(text(200), 100), {
    default: ['gh-pages', 'gh-readonly-queue/**', 'dependabot/**', 'renovate/**', 'release/**', 'release-*'],
    description: 'Globs of branches that need no issue.',
  }),
  escalateTo: setting('report.escalate_to', listOf(mention, 10), {
    default: [],
    description: 'Logins, or teams as `org/team`, to mention once on a pull request that is stuck in review.',
    starter: true,
  }),
};
