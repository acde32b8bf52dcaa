import * as z from 'zod';
import { makeRef, type Ref } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import type { PageOptions } from '../client/client.ts';
import { issueParams, type RepoApi } from '../client/repo-api.ts';
import { labelName, login, text, timestamp } from '../client/shapes.ts';
import { type Timeline, type TimelineComment, type TimelineEvent, timelineEvent } from './timeline.ts';

const otherEnd = z
  .object({ number: z.number(), repository: z.object({ full_name: z.string() }).optional() })
  .nullish();

const entry = z.object({
  event: z.string().optional(),
  id: z.number().nullish(),
  created_at: timestamp.nullish(),
  actor: login,
  body: text,
  label: labelName.nullish(),
  blocked_by: otherEnd,
  parent_issue: otherEnd,
});

export const restComment = z
  .object({ id: z.number(), created_at: timestamp, user: login, body: text })
  .transform(
    ({ id, created_at: at, user, body }): TimelineComment => ({ kind: 'comment', id, at, login: user, body }),
  );

const current = z.object({ comments: z.number(), labels: z.array(labelName) });

export function listComments(api: RepoApi, ref: Ref): Promise<TimelineComment[]> {
  return api.client.getAll(api.client.rest.issues.listComments, issueParams(api, ref), restComment);
}

export async function timelinesOverRest(api: RepoApi, refs: Ref[]): Promise<Map<Ref, Timeline>> {
  const timelines = new Map<Ref, Timeline>();
  for (const ref of refs) {
    const timeline = await unless([404, 410], readTimeline(api, ref));
    if (timeline) timelines.set(ref, timeline);
  }
  return timelines;
}

/** The labels that an issue was given and never relieved of, by the names they had then. GraphQL has only today's. */
export async function labelsAsGiven(api: RepoApi, ref: Ref): Promise<string[]> {
  const entries = await unless([404, 410], listTimeline(api, ref, entry));
  const given = new Set<string>();
  for (const { event, label } of entries ?? []) {
    if (label && event === 'labeled') given.add(label);
    else if (label && event === 'unlabeled') given.delete(label);
  }
  return [...given];
}

/** The timeline as `schema` reads each entry. */
export function listTimeline<Entry>(
  api: RepoApi,
  ref: Ref,
  schema: z.ZodType<Entry>,
  options?: PageOptions,
): Promise<Entry[]> {
  const { client } = api;
  return client.getAll(client.rest.issues.listEventsForTimeline, issueParams(api, ref), schema, options);
}

async function readTimeline(api: RepoApi, ref: Ref): Promise<Timeline> {
  const { client } = api;
  const { comments, labels } = await client.get(client.rest.issues.get, issueParams(api, ref), current);
  const events = (await listTimeline(api, ref, entry)).flatMap((each) => eventFrom(api, each));
  if (events.filter(({ kind }) => kind === 'comment').length >= comments) return { events, labels };
  // Not every server's timeline holds the comments.
  const merged = [...events.filter(({ kind }) => kind !== 'comment'), ...(await listComments(api, ref))];
  return { events: merged.sort((a, b) => a.at - b.at), labels };
}

function eventFrom({ home }: RepoApi, fields: z.infer<typeof entry>): TimelineEvent[] {
  const { event: name = '', id, created_at: at, actor: login, body, label } = fields;
  if (typeof at !== 'number') return [];
  if (name === 'commented') return id ? [{ kind: 'comment', id, at, login, body }] : [];
  const other = fields.blocked_by ?? fields.parent_issue;
  const to = other ? makeRef(home, other.repository?.full_name, other.number) : undefined;
  return timelineEvent({ name, at, login, label: label ?? undefined, to });
}
