import * as z from 'zod';
import type { Ref } from '../../core/tracker/ref.ts';
import { parseJson } from '../../lib/text/decode.ts';
import type { Trigger } from '../../usecases/ports/trigger.ts';
import type { Notice } from './queue.ts';
import type { Target } from './target.ts';
import { URGENCIES, type Work } from './work.ts';

const VERSION = 1;

const ref = z.custom<Ref>((value) => typeof value === 'string' && /#\d+$/.test(value));
const texts = z.array(z.string());

const cause: z.ZodType<Trigger> = z.object({
  isSweep: z.boolean(),
  isScheduled: z.boolean(),
  named: z.array(ref),
  changed: z.array(ref),
  labelChanges: z.array(z.object({ ref, label: z.string() })),
  newComments: z.array(z.number()),
  formerBodies: z.array(z.object({ ref, body: z.string() })),
  pulls: z.array(z.number()),
  pushed: z.array(z.number()).default([]),
  branches: texts,
  pushedPaths: texts,
  commits: texts,
  reruns: texts,
  mergeGroups: z.array(z.object({ commit: z.string(), pull: z.number() })),
  postponed: z.array(ref).default([]),
  enforced: z.array(ref).default([]),
});

const target: z.ZodType<Target> = z.object({
  repositoryId: z.number(),
  installationId: z.number(),
  repo: z.string(),
  isPrivate: z.boolean(),
  defaultBranch: z.string().optional(),
  seenAt: z.number(),
});

const work: z.ZodType<Work> = z.object({
  target,
  cause,
  urgency: z.enum(URGENCIES),
  isForOwner: z.boolean(),
  deliveries: texts,
  failures: z.number(),
  queuedAt: z.number(),
});

const planned = z.object({ work, dueAt: z.number() });
const plans = z.object({ later: planned.optional(), alarm: planned.optional() });
export type Plans = z.infer<typeof plans>;

const notice: z.ZodType<Notice> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('state_changed'), ref }),
  z.object({
    kind: z.literal('gone'),
    scope: z.object({ installationId: z.number(), repositoryId: z.number().optional() }),
  }),
  z.object({ kind: z.literal('gave_up'), repositoryId: z.number() }),
]);

interface Format<Value> {
  write(value: Value): string;
  /** Undefined for what is damaged, or from a version that this one does not know. */
  read(text: unknown): Value | undefined;
}

function format<Value>(schema: z.ZodType<Value>): Format<Value> {
  const stored = z.object({ version: z.literal(VERSION), value: schema });
  return {
    write: (value) => JSON.stringify({ version: VERSION, value }),
    read: (text) => stored.safeParse(parseJson(String(text))).data?.value,
  };
}

/** Everything that is kept in Redis or sent through it. */
export const STORED = {
  target: format(target),
  work: format(work),
  plans: format(plans),
  pass: format(z.object({ id: z.string(), touched: cause })),
  notice: format(z.object({ from: z.string(), notice })),
};
