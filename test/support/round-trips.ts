import { execFile, execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { FakeGitHub } from '../fake-github/index.ts';
import { cli, isolatedEnv } from './cli.ts';
import { fillBacklog } from './large.ts';
import { WELL_LABELLED } from './team.ts';

const LOCKSTEP = new URL('lockstep.mjs', import.meta.url).href;
const AUTHORS = ['alice', 'tom', 'ann', 'bob', 'eve'];

/** The requests that were sent together, for each time that a command waited. */
export type Rounds = string[][];

/** An agent's usual commands on `size` open issues. `command` is the path of the built CLI. */
export async function countRoundTrips(github: FakeGitHub, command: string, folder: string, size = 1000) {
  const repo = github.createRepo('acme/shop', {
    installed: false,
    roles: { alice: 'admin', tom: 'triage', ann: 'write', bob: 'write' },
    files: { '.github/signalbox.yml': 'version: 1' },
  });
  const alice = repo.as('alice');
  const access = { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') };
  // The labels are defined once for a repository, which is not part of a usual claim.
  const installed = await cli(['sweep', '--repo', 'acme/shop'], { env: access, cwd: folder });
  if (installed.code !== 0) throw new Error(installed.err);
  fillBacklog(repo, size, { linked: true, authors: AUTHORS });
  for (let made = 0; made < size / 2; made++)
    alice.close(alice.open({ title: 'Done', labels: WELL_LABELLED }));
  for (let made = 0; made < 10; made++) alice.openPull({ title: 'feat: something' });
  github.clock.advance(3_600_000);

  const clone = (name: string) => {
    const [cwd, file] = [join(folder, name), join(folder, 'rounds.json')];
    const env = isolatedEnv({ ...access, SIGNALBOX_CACHE: `${cwd}-cache`, LOCKSTEP_FILE: file });
    execFileSync('git', ['clone', '-q', repo.gitUrl(), cwd], { env });
    return async (...args: string[]): Promise<{ rounds: Rounds; number: number }> => {
      github.clock.advance(30_000);
      const { stdout, stderr } = await promisify(execFile)(
        process.execPath,
        ['--import', LOCKSTEP, command, ...args, '--json', '--repo', 'acme/shop'],
        { cwd, env, maxBuffer: 2 ** 26 },
      );
      if (stderr) throw new Error(stderr);
      return { rounds: JSON.parse(readFileSync(file, 'utf8')), number: JSON.parse(stdout).number };
    };
  };
  const [here, elsewhere] = [clone('here'), clone('elsewhere')];
  const firstPrioritize = await here('prioritize');
  const claimAfterRead = await here('claim', '--agent', 'ada');
  const claimAfterClaim = await here('claim', '--agent', 'bo');
  const context = await here('context', String(claimAfterClaim.number));
  await elsewhere('claim', '--agent', 'cy');
  const claimAfterOther = await here('claim', '--agent', 'di');
  await elsewhere('release', '--agent', 'cy');
  const contextAfterOther = await here('context', String(claimAfterOther.number));
  return [
    { work: 'First `prioritize`', limit: 14, ...firstPrioritize },
    { work: '`claim` after `prioritize`', limit: 10, ...claimAfterRead },
    { work: '`claim` after a claim in the same clone', limit: 10, ...claimAfterClaim },
    { work: '`claim` after a claim in another clone', limit: 10, ...claimAfterOther },
    { work: '`context` after `claim`', limit: 5, ...context },
    { work: '`context` after a release in another clone', limit: 5, ...contextAfterOther },
  ];
}
