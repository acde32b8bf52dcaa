import * as z from 'zod';
import { metricsSchema } from '../report/metrics/settings.ts';
import { COMMANDS } from '../slash-commands/names.ts';
import { reportSchema } from './report.ts';
import { claimsSchema, worktreesSchema } from './schema-agents.ts';
import { checkSchema, trailSchema, verifySchema } from './schema-pulls.ts';

const name = z.string().trim().min(1).max(50);
const names = z.array(name).max(200);
const namesByValue = z.record(z.string(), names);

const category = z.strictObject({
  values: names.min(1).optional().describe('The allowed values. For priority, highest first.'),
  prefixes: names.optional().describe("Other prefixes for the category's name, such as `area`."),
  aliases: namesByValue.optional().describe('Other spellings of each value after a prefix.'),
  standalone: namesByValue.optional().describe('Labels that mean a value with no prefix, such as `P0`.'),
  required: z.boolean().optional().describe('Whether an issue without this category is reported.'),
});

const openCategory = category.extend({
  multiple: z.boolean().optional().describe('Whether an issue may have several values.'),
  any_value: z.boolean().optional().describe('Accept every value under the prefix, listed or not.'),
});

const categories = z
  .object({
    component: openCategory.optional(),
    priority: category.optional(),
    effort: category
      .extend({
        days: z.record(z.string(), z.number().positive()).optional().describe('Working days for each value.'),
      })
      .optional(),
    status: category
      .extend({
        transitions: namesByValue
          .optional()
          .describe('Where each status may go next. A status that is not listed may go anywhere.'),
      })
      .optional(),
  })
  .catchall(openCategory);

/** The file as people write it. The JSON Schema for editors is generated from this. */
export const configFileSchema = z
  .strictObject({
    version: z.literal(1).default(1).describe('The format of this file.'),
    observe: z
      .boolean()
      .default(false)
      .describe('The App and the Action change nothing, and show what they would have done.'),
    labels: z
      .strictObject({
        categories: categories.prefault({}).describe('Changes to the four categories, and any of your own.'),
        infer: z
          .boolean()
          .default(true)
          .describe(
            "Read the repository's own labels by their words. Off, only the categories' spellings count.",
          ),
        meanings: z
          .record(z.string(), z.string().trim().min(1).max(110))
          .default({})
          .describe('What a label means, such as `priority high`, `component`, `waiting` or `nothing`.'),
        fields: z
          .boolean()
          .default(true)
          .describe("Read and write GitHub's issue fields for priority and effort."),
        list_gaps: z
          .boolean()
          .default(false)
          .describe('List each issue that lacks a label or needs investigation under "Needs attention".'),
        triage: name.default('needs-triage').describe('The label for an issue whose labels need a fix.'),
        grace_seconds: z
          .number()
          .min(0)
          .max(120)
          .default(5)
          .describe('How long a new issue is left alone, so that its author can finish labelling it.'),
        exempt: names.default([]).describe('An issue with one of these labels is not told what it lacks.'),
        enforce: z
          .enum(['new', 'changed'])
          .default('new')
          .describe('Which issues must have every category: new ones, or also older ones once they change.'),
        remind: z
          .enum(['team', 'everyone'])
          .default('team')
          .describe('Which authors get a comment about missing labels: those who can set them, or all.'),
      })
      .prefault({}),
    relationships: z
      .strictObject({
        mirror: z
          .boolean()
          .default(true)
          .describe("Copy declared blockers and parents into GitHub's dependencies and sub-issues."),
        close_superseded: z.boolean().default(true).describe('Close an issue that another supersedes.'),
      })
      .prefault({}),
    ready: z
      .strictObject({
        idle_pull_days: z
          .number()
          .positive()
          .default(30)
          .describe('A pull request that is idle for longer no longer keeps its issue out of Ready.'),
      })
      .prefault({}),
    trail: trailSchema.prefault({}),
    check: checkSchema.prefault({}),
    verify: verifySchema.prefault({}),
    claims: claimsSchema.prefault({}),
    worktrees: worktreesSchema.prefault({}),
    notes: z
      .strictObject({
        folder: z.string().trim().min(1).max(200).default('docs/notes').describe('Where notes live.'),
      })
      .prefault({}),
    report: reportSchema.prefault({}),
    metrics: metricsSchema.prefault({}),
    trust: z
      .strictObject({
        bots: names.default([]).describe('Bots that count as having triage rights, such as `my-agent[bot]`.'),
        forms: z
          .enum(['team', 'everyone'])
          .default('team')
          .describe("Whose answers in an issue form set the priority. Anybody else's are suggestions."),
      })
      .prefault({}),
    commands: z
      .strictObject({
        disabled: z.array(z.enum(COMMANDS)).default([]).describe('Slash commands to leave to another bot.'),
      })
      .prefault({}),
  })
  .meta({ title: 'Signalbox configuration' });

export type ConfigFile = z.infer<typeof configFileSchema>;
export type CategoryFile = z.infer<typeof openCategory>;

export function configJsonSchema(): z.core.JSONSchema.JSONSchema {
  return z.toJSONSchema(configFileSchema, { io: 'input', target: 'draft-7' });
}

export function configSchemaText(): string {
  return `${JSON.stringify(configJsonSchema(), undefined, 2)}\n`;
}
