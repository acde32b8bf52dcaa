import * as z from 'zod';
import { unless } from '../../../lib/errors.ts';
import type { ConfigVersion } from '../../../usecases/ports/activity.ts';
import { type RepoApi, repoParams } from '../client/repo-api.ts';
import { nodes, timestamp } from '../client/shapes.ts';

/** Over REST each costs a request. */
const MAX_VERSIONS = 20;

const commits = z.array(
  z.object({ sha: z.string(), commit: z.object({ committer: z.object({ date: timestamp }) }) }),
);
const contents = z.object({ content: z.string() });

/** A selection on `Commit`: all versions of one file at once. A commit that deleted it gives NOT_FOUND. */
export function versionFields(path: string): string {
  const at = `path: ${JSON.stringify(path)}`;
  return `history(first: ${MAX_VERSIONS}, ${at}) { nodes { committedDate file(${at}) { object { ... on Blob { text } } } } }`;
}

export const versionsNode = nodes(
  z
    .object({
      committedDate: timestamp,
      file: z.object({ object: z.object({ text: z.string() }) }).nullable(),
    })
    .transform(
      ({ committedDate: at, file }): ConfigVersion => ({ at, bytes: Buffer.from(file?.object.text ?? '') }),
    ),
);

export async function* configVersions(api: RepoApi, name: string, since = 0): AsyncGenerator<ConfigVersion> {
  const { client } = api;
  // The owner's defaults are named `owner/.github:path`.
  const [, repo, path = name] = /^(.+):(.+)$/.exec(name) ?? [];
  const file = { ...(repo ? repoParams(repo) : api.repo), path };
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
