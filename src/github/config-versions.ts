import * as z from 'zod';
import { unless } from '../errors.ts';
import type { ConfigVersion } from '../workflows/activity.ts';
import { encodePath, type Place } from './place.ts';
import { timestamp } from './shapes.ts';

/** Each costs a request. */
const MAX_VERSIONS = 20;

const commits = z.array(
  z.object({ sha: z.string(), commit: z.object({ committer: z.object({ date: timestamp }) }) }),
);
const file = z.object({ content: z.string() });

export async function* configVersions(place: Place, name: string, since = 0): AsyncGenerator<ConfigVersion> {
  const { client } = place;
  // The owner's defaults are named `owner/.github:path`.
  const [, repo, path = name] = /^(.+):(.+)$/.exec(name) ?? [];
  const root = repo ? `/repos/${repo}` : place.path;
  const query = new URLSearchParams({ path, per_page: String(MAX_VERSIONS) });
  const listed = await unless([403, 404, 409], client.get(`${root}/commits?${query}`, commits));
  for (const { sha, commit } of listed ?? []) {
    const at = commit.committer.date;
    if (at <= since) return;
    const found = await unless([404], client.get(`${root}/contents/${encodePath(path)}?ref=${sha}`, file));
    yield { at, bytes: Buffer.from(found?.content ?? '', 'base64') };
  }
}
