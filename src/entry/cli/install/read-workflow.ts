import { parseDocument } from 'yaml';
import * as z from 'zod';
import { ACTION_FOLDER } from './paths.ts';

const words = z.union([z.string().transform((word) => [word]), z.array(z.coerce.string())]);
const permissions = z.union([z.string(), z.record(z.string(), z.string())]).optional();
const concurrency = z
  .union([z.string().transform(() => ({ queue: undefined })), z.object({ queue: z.string().optional() })])
  .optional();
const events = z.looseObject({
  workflow_run: z.object({ workflows: words }).optional().catch(undefined),
  schedule: z
    .array(z.object({ cron: z.string() }))
    .optional()
    .catch(undefined),
});
const job = z.object({
  if: z.coerce.string().optional(),
  permissions,
  concurrency,
  steps: z.array(z.object({ uses: z.string().optional() })).default([]),
});
const workflow = z.object({
  on: z.preprocess((on) => {
    const names = words.safeParse(on).data;
    return names ? Object.fromEntries(names.map((name) => [name, undefined])) : on;
  }, events),
  permissions,
  concurrency,
  jobs: z.record(z.string(), job),
});

export interface InstalledWorkflow extends Omit<z.infer<typeof job>, 'steps'> {
  on: z.infer<typeof events>;
  /** What its Signalbox step uses. */
  uses: string;
  usesCopy: boolean;
}

/** The job that runs Signalbox, with what it inherits. Undefined if the text is no workflow with such a job. */
export function readWorkflow(text: string): InstalledWorkflow | undefined {
  const document = parseDocument(text);
  const read = document.errors.length === 0 ? workflow.safeParse(document.toJS()).data : undefined;
  if (!read) return undefined;
  const steps = Object.values(read.jobs).flatMap((job) =>
    job.steps.flatMap(({ uses }) => (uses ? { job, uses } : [])),
  );
  // A fork of the published Action may have any name.
  const step =
    steps.find(({ uses }) => /signalbox/i.test(uses)) ??
    steps.find(({ uses }) => !uses.startsWith('actions/'));
  return (
    step && {
      on: read.on,
      if: step.job.if,
      permissions: step.job.permissions ?? read.permissions,
      concurrency: step.job.concurrency ?? read.concurrency,
      uses: step.uses,
      usesCopy: step.uses.replace(/\/$/, '') === `./${ACTION_FOLDER}`,
    }
  );
}
