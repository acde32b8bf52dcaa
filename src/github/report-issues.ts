import * as z from 'zod';
import type { Issue } from '../backlog/issue.ts';
import { localRef } from '../backlog/ref.ts';
import { unless } from '../errors.ts';
import type { Place } from './place.ts';
import { issueFromRest, restIssue } from './rest-issue.ts';

/** Finds the dashboard however long ago it was closed, and lets other bots be told to leave it alone. */
const DASHBOARD_LABEL = 'signalbox:dashboard';
const PIN = 'mutation($id: ID!) { pinIssue(input: { issueId: $id }) { clientMutationId } }';

const created = restIssue.extend({ node_id: z.string() });

/** Returns its GraphQL id. */
export async function createIssue(
  { client, path }: Place,
  fields: { title: string; body: string; labels?: string[] },
): Promise<string> {
  const findIt = async (): Promise<z.infer<typeof created> | undefined> =>
    (await client.getAll(`${path}/issues`, created, { maxPages: 1 })).find(
      ({ body }) => body.trim() === fields.body,
    );
  return (await client.create(`${path}/issues`, fields, created, findIt)).node_id;
}

/** It is pinned once, so that whoever unpins it wins. With three issues pinned already, GitHub refuses. */
export async function createDashboard(place: Place, title: string, body: string): Promise<void> {
  const id = await createIssue(place, { title, body, labels: [DASHBOARD_LABEL] });
  await unless([403, 409], place.client.mutateRepeatably(PIN, { id }));
}

export async function listDashboards({ client, path }: Place): Promise<Issue[]> {
  const query = new URLSearchParams({ state: 'all', labels: DASHBOARD_LABEL });
  const rows = await client.getAll(`${path}/issues?${query}`, restIssue, { maxPages: 1 });
  return rows.map((row) => issueFromRest(localRef(row.number), row, {}));
}
