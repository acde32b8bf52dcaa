import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { connect } from '../../src/adapters/github/client/connect.ts';
import { identifyToken } from '../../src/adapters/github/issues/accounts.ts';
import { GitHubRepository } from '../../src/adapters/github/repository.ts';
import { InputError } from '../../src/lib/errors.ts';
import { replay } from './replay.ts';
import { type RecordedSnapshot, readSnapshotFile, toYaml } from './snapshot.ts';

/** Writes a repository's snapshot and what Signalbox makes of it into a new folder. It only reads from GitHub. */
export async function record(target: string, folder: string, env: NodeJS.ProcessEnv): Promise<void> {
  const [, repo, issue] = /^([\w.-]+\/[\w.-]+)(?:#(\d+))?$/.exec(target) ?? [];
  if (!repo) throw new InputError(`"${target}" is no repository. Give OWNER/NAME or OWNER/NAME#12.`);
  if (existsSync(folder)) throw new InputError(`${folder} exists. Choose another name, or delete it.`);
  const token = env.GITHUB_TOKEN ?? env.GH_TOKEN;
  if (!token) throw new InputError('Recording needs a token that can read the repository. Set GITHUB_TOKEN.');

  const client = connect({ token, apiUrl: env.GITHUB_API_URL });
  const live = await GitHubRepository.open(client, repo, { writesAs: await identifyToken(client) });
  const snapshot: RecordedSnapshot = {
    format: 1,
    home: { repo: live.home.repo ?? repo, host: live.home.host },
    defaultBranch: live.pulls.defaultBranch,
    isPublic: live.postsInPublic,
    now: live.now(),
    issue: issue === undefined ? undefined : Number(issue),
    reads: {},
  };
  const expected = await replay(snapshot, live);
  const saved = toYaml(snapshot);
  if (!isDeepStrictEqual(await replay(readSnapshotFile(saved)), expected))
    throw new Error(
      'The saved snapshot gives other results than the repository did, so nothing was written.',
    );

  await mkdir(folder, { recursive: true });
  for (const [name, text] of Object.entries({ 'snapshot.yml': saved, ...expected }))
    await writeFile(join(folder, name), text);
}
