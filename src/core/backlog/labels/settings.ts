import * as z from 'zod';
import { listOf, onOff, text } from '../../../lib/settings/kinds.ts';
import { setting, type ValuesOf } from '../../../lib/settings/setting.ts';
import { slug } from '../../../lib/text/words.ts';
import { type Category, NOTHING, STATES, type StatedMeaning, USUAL_TRIAGE_LABEL } from './categories.ts';

const name = text(50);
const names = listOf(name);
const namesByValue = z.record(z.string(), names);

const category = z.strictObject({
  values: names
    .min(1)
    .optional()
    .describe(
      'The allowed values. List priorities from highest to lowest. The statuses must include `ready` and `blocked`.',
    ),
  prefixes: names
    .optional()
    .describe('Other prefixes that mean this category. With `[area]`, the label `area:api` is a component.'),
  aliases: namesByValue
    .optional()
    .describe(
      'Other spellings of a value. With `{ high: [urgent] }`, the label `priority:urgent` means high.',
    ),
  standalone: namesByValue
    .optional()
    .describe('Labels that mean a value although they have no prefix, such as `{ blocked: [on-hold] }`.'),
  required: onOff
    .optional()
    .describe('Whether Signalbox reports an issue that lacks this category. The default is `true`.'),
});

const openCategory = category.extend({
  multiple: onOff.optional().describe('Whether an issue may have several values.'),
  any_value: onOff
    .optional()
    .describe(
      'Whether values that are not listed are accepted. If you leave it out, they are accepted for as long as `values` is the default list.',
    ),
});

const categories = z
  .object({
    component: openCategory.optional(),
    priority: category.optional(),
    effort: category
      .extend({
        days: z
          .record(z.string(), z.number().positive())
          .optional()
          .describe('The working days that each value stands for in a plan.'),
      })
      .optional(),
    status: category
      .extend({
        transitions: namesByValue
          .optional()
          .describe(
            'The statuses that each status may change to, such as `{ ready: [in-progress] }`. A status that is not listed may change to any other.',
          ),
      })
      .optional(),
  })
  .catchall(openCategory);

const STARTER_CATEGORIES = `
component:
  values: [backend, frontend, database, api, testing]
  # any_value: false  # flag every component:… label that is not listed
priority:
  values: [critical, high, medium, low] # highest first
effort:
  values: [small, medium, large]
  # days: { small: 0.5, medium: 2, large: 5 }
status:
  values: [needs-investigation, ready, blocked, in-progress, ready-review]
  # transitions:  # a status that is not listed may go anywhere
  #   needs-investigation: [ready, blocked, in-progress]
  #   blocked: [needs-investigation, ready, in-progress]`;

export const LABEL_SETTINGS = {
  labelMeanings: setting('labels.meanings', z.record(z.string(), text(110)), {
    default: {},
    description: `What your own labels mean. To correct one, give a category and a value, such as \`priority high\`, or one of component, ${STATES.join(', ')} and ${NOTHING}.`,
    starter: true,
  }),
  categories: setting('labels.categories', categories, {
    default: {},
    description:
      'Changes to the four label categories, and any of your own. The values serve where the repository has no labels of its own for a category.',
    starter: STARTER_CATEGORIES,
  }),
  infersLabels: setting('labels.infer', onOff, {
    default: true,
    description:
      "Read labels, issue types and titles by their words. With `false`, only the categories' own spellings count.",
  }),
  readsFields: setting('labels.fields', onOff, {
    default: true,
    description: "Read and write GitHub's issue fields for priority and effort.",
  }),
  listsGaps: setting('labels.list_gaps', onOff, {
    default: false,
    description: 'List each issue that lacks a label or needs investigation under "Needs attention".',
  }),
  triageLabel: setting('labels.triage', name, {
    default: USUAL_TRIAGE_LABEL,
    description: 'The label for an issue whose labels need a fix.',
    starter: true,
  }),
  graceSeconds: setting('labels.grace_seconds', z.number().min(0).max(120), {
    default: 5,
    description: 'How long a new issue is left alone so that its author can label it, up to 120 seconds.',
    starter: true,
  }),
  exemptLabels: setting('labels.exempt', listOf(name.transform(slug)), {
    default: [],
    description: 'An issue with one of these labels is not told what it lacks.',
    starter: true,
  }),
};

export type WrittenLabels = ValuesOf<typeof LABEL_SETTINGS>;
export type WrittenCategory = z.infer<typeof openCategory>;

export type LabelConfig = Omit<WrittenLabels, keyof ResolvedLabels> & ResolvedLabels;

/** What `labels.categories` and `labels.meanings` come to, once they are read against each other. */
export interface ResolvedLabels {
  categories: Category[];
  effortDays: Map<string, number>;
  /** A status that is not a key may change to any other. */
  transitions: Map<string, string[]>;
  /** By the label's name in lower case. */
  labelMeanings: Map<string, StatedMeaning>;
}
