import * as z from 'zod';
import { DURATION_HINT, readDuration } from '../../lib/text/duration.ts';

const line = z.string().trim().min(1).max(500);
const variable = z.string().regex(/^[a-z_]\w*$/i);
const duration = z.string().refine((text) => readDuration(text) !== undefined, DURATION_HINT);

export const claimsSchema = z.strictObject({
  ref: z
    .string()
    .regex(
      /^refs\/(?!tags\/|pull\/|remotes\/)[\w-]+(?:\/[\w-]+)+$/,
      'write a whole ref, such as refs/signalbox/ledger',
    )
    .default('refs/signalbox/ledger')
    .describe('The git ref that holds the ledger.'),
  ttl: duration.default('30m').describe('How long a lease lasts without a heartbeat.'),
  comment_ttl: duration.default('2d').describe('The same for /claim, since people send no heartbeats.'),
});

export const worktreesSchema = z.strictObject({
  folder: line.default('../{repo}.worktrees').describe('Where worktrees go, from the main checkout.'),
  copy: z
    .array(line)
    .max(100)
    .default(['.env', '.env.local'])
    .describe('Globs of ignored files to copy into each.'),
  setup: line.optional().describe('A command to run in each new worktree, such as npm ci.'),
  ports: z
    .record(variable, z.int().min(1).max(60_000))
    .default({ PORT: 3000 })
    .describe('Variables that get a port of their own in each worktree, with the usual port.'),
  database: variable.default('DATABASE_NAME').describe("The variable for each worktree's database name."),
  cache_prefix: variable.default('CACHE_PREFIX').describe("The variable for each worktree's cache prefix."),
});
