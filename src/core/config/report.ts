import * as z from 'zod';

const days = z.number().positive().max(3650);
const mention = z
  .string()
  .trim()
  .regex(/^@?[a-z\d][\w-]{0,38}(?:\/[\w.-]{1,100})?$/i, 'write a login, or a team as org/team');

export const reportSchema = z.strictObject({
  dashboard: z.boolean().default(true).describe('Keep one pinned dashboard issue up to date.'),
  agents: z.int().min(1).max(1000).default(4).describe('How many agents its estimates assume.'),
  review_days: days.default(2).describe('How long a pull request may wait for review before it is stuck.'),
  stale_days: days.default(30).describe('How long an issue may go unchanged before it is stale.'),
  ignored_branches: z
    .array(z.string().trim().min(1).max(200))
    .max(100)
    .default(['gh-pages', 'gh-readonly-queue/**', 'dependabot/**', 'renovate/**', 'release/**', 'release-*'])
    .describe('Globs of branches that need no issue.'),
  escalate_to: z
    .array(mention)
    .max(10)
    .default([])
    .describe('People or teams to mention, once, on a pull request that is stuck in review.'),
});
