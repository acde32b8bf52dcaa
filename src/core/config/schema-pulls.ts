import * as z from 'zod';
import { RULE_SETTINGS } from '../check/catalog.ts';

const line = z.string().trim().min(1).max(500);
const lines = z.array(line).max(200);
const level = z.enum(['off', 'warn', 'error']);

const DOCUMENTATION = [
  '**/*.{md,mdx,markdown,rst,adoc}',
  'docs/**/*.{txt,png,jpg,jpeg,gif,svg,webp,pdf}',
  '**/{LICENSE,LICENCE,NOTICE,AUTHORS,CHANGELOG,README}{,.txt}',
  '.github/ISSUE_TEMPLATE/**',
];

/** Checks that say nothing about whether the code works. */
const SIDE_CHECKS = [
  'cla',
  'dco',
  'codecov',
  'coveralls',
  'vercel',
  'netlify',
  'preview',
  'labeler',
  'title',
  'wip',
];

export const trailSchema = z.strictObject({
  specs: line.default('docs/specs/{type}-{number}-{slug}.md').describe("Where an issue's spec lives."),
  branches: line.default('{type}/{number}-{slug}').describe("What an issue's branch is called."),
  types: z
    .record(z.string().regex(/^[a-z][a-z0-9]*$/), lines)
    .default({ feature: ['enhancement'], bug: [], chore: ['maintenance'] })
    .describe('Each type, with the other labels or issue types that mean it. The first is the default.'),
  status: z.boolean().default(true).describe("Set an issue's status from its branches and pull requests."),
  integration_branches: lines
    .default([])
    .describe('A merge into one of these closes its issues, as one into the default branch does.'),
});

interface LevelFile {
  paths: string[];
  commands: string[];
}

function evidenceLevel(paths: string[]): z.ZodPrefault<z.ZodType<LevelFile, Partial<LevelFile>>> {
  return z
    .strictObject({
      paths: lines.default(paths).describe('Globs of the files that need this level.'),
      commands: lines.default([]).describe('Commands that this level, and those above it, must show.'),
    })
    .prefault({});
}

export const checkSchema = z.strictObject({
  rules: z
    .strictObject(
      Object.fromEntries(
        RULE_SETTINGS.map(({ id, title, description, defaultLevel }) => [
          id,
          (typeof defaultLevel === 'string' ? level.default(defaultLevel) : level.optional()).meta({
            title,
            description,
          }),
        ]),
      ),
    )
    .prefault({})
    .describe('Whether each rule is off, warns or fails the check.'),
  bots: lines
    .default(['dependabot', 'renovate'])
    .describe('Dependency bots, whose pull requests need no issue or evidence.'),
  levels: z
    .strictObject({ 1: evidenceLevel(DOCUMENTATION), 2: evidenceLevel([]), 3: evidenceLevel([]) })
    .prefault({})
    .describe('The highest level that names a file applies to it. A file that none names needs level 2.'),
  self_waive: z
    .boolean()
    .default(true)
    .describe(
      "Whether a pull request's author may waive its rules. Turn it off where agents use people's tokens.",
    ),
  ignored_checks: lines
    .default(SIDE_CHECKS)
    .describe('A failed check with one of these words in its name does not contradict the evidence.'),
});

export const verifySchema = z.strictObject({
  commands: lines
    .default([])
    .describe("What signalbox verify runs. By default, the level's commands or those that it detects."),
  real_service: lines.default([]).describe('Commands whose output is the Real-Service Evidence.'),
});

export type TrailFile = z.infer<typeof trailSchema>;
export type CheckFile = z.infer<typeof checkSchema>;
