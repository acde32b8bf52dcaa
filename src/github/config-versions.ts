import * as z from 'zod';
import { unless } from '../errors.ts';
import type { ConfigVersion } from '../workflows/activity.ts';
import { type Place, repoParams } from './place.ts';
import { timestamp } from './shapes.ts';

/** Each costs a request. */
const MAX_VERSIONS = 20;

const commits = z.array(
  z.object({ sha: z.string(), commit: z.object({ committer: z.object({ date: timestamp }) }) }),
);
const contents = z.object({ content: z.string() });

export async function* configVersions(place: Place, name: string, since = 0): AsyncGenerator<ConfigVersion> {
  const { client } = place;
  // The owner's defaults are named `owner/.github:path`.
  const [, repo, path = name] = /^(.+):(.+)$/.exec(name) ?? [];
  const file = { ...(repo ? repoParams(repo) : place.repo), path };
  const listed = await unless(
    [403, 404, 409],
    client.get(client.rest.repos.listCommits, { ...file, per_page: MAX_VERSIONS }, commits),
  );
  for (const { sha, commit } of listed ?? []) {
    const at = commit.committer.date;
    if (at <= since) return;
    const found = await unless(
      [404],
      client.get(client.rest.repos.getContent, { ...file, ref: sha }, contents),
    );
    yield { at, bytes: Buffer.from(found?.content ?? '', 'base64') };
  }
}
