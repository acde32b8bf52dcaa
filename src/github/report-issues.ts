import * as z from 'zod';
import type { Issue } from '../backlog/issue.ts';
import { localRef } from '../backlog/ref.ts';
import { unless } from '../errors.ts';
import { DASHBOARD_LABEL } from '../messages/dashboard.ts';
import { queryIssues } from './batch.ts';
import { issueParams, type Place } from './place.ts';
import { issueFromRest, restIssue } from './rest-issue.ts';

const PIN = 'mutation($id: ID!) { pinIssue(input: { issueId: $id }) { clientMutationId } }';
const UNPIN = 'mutation($id: ID!) { unpinIssue(input: { issueId: $id }) { clientMutationId } }';

const created = restIssue.extend({ node_id: z.string() });

/** Returns its GraphQL id. */
export async function createIssue(
  { client, repo }: Place,
  fields: { title: string; body: string; labels?: string[] },
): Promise<string> {
  const findIt = async (): Promise<z.infer<typeof created> | undefined> =>
    (await client.getAll(client.rest.issues.listForRepo, repo, created, { maxPages: 1 })).find(
      ({ body }) => body.trim() === fields.body,
    );
  return (await client.create(client.rest.issues.create, { ...repo, ...fields }, created, findIt)).node_id;
}

/** It is pinned only as it opens, so that whoever unpins it wins. */
export async function createDashboard(place: Place, title: string, body: string): Promise<void> {
  await pin(place, await createIssue(place, { title, body, labels: [DASHBOARD_LABEL] }));
}

/** A closed issue keeps its pin. The closing goes last, so that a run that is cut short is repeated whole. */
export async function closeDashboard(place: Place, number: number, body: string): Promise<void> {
  await unpin(place, number);
  const issue = issueParams(place, localRef(number));
  await place.client.write(place.client.rest.issues.update, {
    ...issue,
    body,
    state: 'closed',
    state_reason: 'not_planned',
  });
}

export async function reopenDashboard(place: Place, number: number, body: string): Promise<void> {
  const { client } = place;
  const issue = issueParams(place, localRef(number));
  const { node_id: id, labels } = await client.get(client.rest.issues.get, issue, created);
  if (!labels.includes(DASHBOARD_LABEL))
    await client.write(client.rest.issues.addLabels, { ...issue, labels: [DASHBOARD_LABEL] });
  await pin(place, id);
  await client.write(client.rest.issues.update, { ...issue, body, state: 'open' });
}

/** With three issues pinned already, GitHub refuses. */
async function pin({ client }: Place, id: string): Promise<void> {
  await unless([403, 409], client.mutateRepeatably(PIN, { id }));
}

export async function unpin(place: Place, number: number): Promise<void> {
  const id = (await readPins(place, [number])).get(number);
  if (id) await unless([409], place.client.mutateRepeatably(UNPIN, { id }));
}

/** The GraphQL ids of those that are pinned. REST knows nothing of pins. */
export async function readPins(place: Place, numbers: number[]): Promise<Map<number, string>> {
  const schema = z.object({ id: z.string(), isPinned: z.boolean().nullable() });
  const batch = { fields: '... on Issue { id isPinned }', schema, size: 50, hasNoRest: true };
  const found = await queryIssues(place, numbers.map(localRef), batch);
  const pins = new Map<number, string>();
  for (const number of numbers) {
    const node = found?.get(localRef(number));
    if (typeof node === 'object' && node.isPinned) pins.set(number, node.id);
  }
  return pins;
}

export async function listDashboards({ client, repo }: Place): Promise<Issue[]> {
  const params = { ...repo, state: 'all', labels: DASHBOARD_LABEL } as const;
  const rows = await client.getAll(client.rest.issues.listForRepo, params, restIssue, { maxPages: 1 });
  return rows.map((row) => issueFromRest(localRef(row.number), row, {}));
}
