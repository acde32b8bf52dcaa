import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'yaml';
import { actionsIn, type Job } from '../fake-github/actions/runner.ts';
import type { FakeGitHub, FakeRepo } from '../fake-github/index.ts';
import { actionCode, runActionFile } from './action.ts';
import { isolatedEnv, tempDir } from './cli.ts';
import { checkoutAt } from './git.ts';
import { pulls } from './pulls.ts';
import { project } from './team.ts';

export const WORKFLOW = '.github/workflows/signalbox.yml';
export const COPY = '.github/actions/signalbox';

/** The usual entries for Node, Python, Visual Studio, Java and Go. */
export const STOCK_GITIGNORE = [
  'node_modules/ dist dist/ out .cache *.log *.tgz .env',
  'build/ lib/ lib64/ var/ __pycache__/ *.py[cod] *.manifest *.spec',
  '[Bb]in/ [Oo]bj/ [Rr]elease/ [Dd]ebug/ [Ll]ogs/ artifacts/ *.user',
  'target/ *.jar vendor/',
]
  .join(' ')
  .replaceAll(' ', '\n');

export const ciWorkflow = (name: string) =>
  `name: ${JSON.stringify(name)}\non:\n  push:\n    branches: [main]\n  pull_request:\njobs:\n  test:\n    runs-on: ubuntu-latest\n    steps:\n      - run: make test\n`;

type Checkout = ReturnType<typeof checkoutAt>;

/** Puts in what release 0.1's `init` wrote, with a line in place of its bundle. */
export function copyReleasedFiles({ root, write }: Checkout): void {
  cpSync('test/released/0.1/init', join(root, '.github'), { recursive: true });
  write({ [`${COPY}/dist/index.mjs`]: '// 0.1\n', [`${COPY}/dist/licenses.txt`]: 'MIT\n' });
}

/** `.ci/install-check` sets SIGNALBOX_BIN to the command that it installed from the tarball. */
export async function runInit(
  local: Checkout,
  env: Record<string, string>,
  ...flags: string[]
): Promise<void> {
  const args = ['init', ...flags];
  const bin = process.env.SIGNALBOX_BIN;
  if (bin) {
    await promisify(execFile)(bin, args, { cwd: local.root, env: isolatedEnv(env) });
    return;
  }
  const { code, err } = await local.run(args, { env });
  if (code !== 0) throw new Error(err);
  local.write({ [`${COPY}/index.mjs`]: await actionCode() });
}

/** Checks out with real git, and runs a local Action from that clone. */
async function performSteps(
  github: FakeGitHub,
  repo: FakeRepo,
  job: Job,
): Promise<{ status: number; log: string }> {
  const clone = checkoutAt(tempDir());
  let result = { status: 0, log: '' };
  for (const { uses, with: inputs = {} } of job.steps) {
    if (uses?.startsWith('actions/checkout@')) {
      clone.git('clone', '-q', '--no-checkout', repo.gitUrl(), '.');
      clone.git('checkout', '-q', inputs.ref || job.commit, '--', inputs['sparse-checkout'] ?? '.');
    } else if (uses) {
      const { runs } = parse(readFileSync(join(clone.root, uses, 'action.yml'), 'utf8'));
      const main = join(uses, runs.main);
      if (runs.using !== 'node24' || !existsSync(join(clone.root, main)))
        return { status: 1, log: `File not found: ${main}` };
      const token = github.tokenFor('github-actions[bot]', {
        repo: repo.fullName,
        permissions: job.permissions,
      });
      const given = Object.entries({ 'github-token': token, ...inputs }).map(([name, value]) => [
        `INPUT_${name.toUpperCase()}`,
        value,
      ]);
      result = await runActionFile(
        main,
        github,
        job.event.name,
        job.event.payload,
        Object.fromEntries(given),
        clone.root,
      );
    }
  }
  return result;
}

interface Installation {
  files?: Record<string, string>;
  private?: boolean;
  /** What the user does in their clone before the commit. */
  install?: (local: Checkout, env: Record<string, string>) => Promise<void>;
  /** False where only what starts is of interest. */
  runsSteps?: boolean;
}

/** A repository in which somebody has run `init`, committed and pushed. Only its workflow files start the Action. */
export async function installed({
  files = {},
  install = runInit,
  runsSteps = true,
  ...options
}: Installation = {}) {
  const scene = await project({
    repo: { installed: true, ...options, files: { '.gitignore': STOCK_GITIGNORE, ...files } },
  });
  const { github, repo, later } = scene;
  const local = checkoutAt(tempDir());
  local.git('clone', '-q', repo.gitUrl(), '.');
  await install(local, {
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: github.tokenFor('alice'),
    GITHUB_REPOSITORY: repo.fullName,
  });
  local.commit({}, 'chore: add Signalbox');
  local.git('push', '-q');

  const ci = { passes: true };
  const failures: string[] = [];
  const actions = actionsIn(github, repo, async (job) => {
    if (!job.workflow.startsWith('Signalbox')) return ci.passes;
    if (!runsSteps) return true;
    const { status, log } = await performSteps(github, repo, job);
    if (status !== 0) failures.push(log);
    return status === 0;
  });
  /** Signalbox's jobs that were not skipped, each of which is billed. One that fails is an error. */
  const billed = async (settling: Promise<Job[]>): Promise<Job[]> => {
    const jobs = await settling;
    later();
    if (failures.length > 0) throw new Error(failures.join('\n'));
    return jobs.filter(
      ({ workflow, conclusion }) => workflow.startsWith('Signalbox') && conclusion !== 'skipped',
    );
  };
  const settle = () => billed(actions.settle());
  await settle();
  return {
    ...scene,
    ...pulls(scene),
    local,
    ci,
    settle,
    onSchedule: () => billed(actions.onSchedule()),
    verdict: (number: number) =>
      repo.statuses(repo.pull(number).headSha).findLast(({ context }) => context === 'Signalbox verdict')
        ?.state,
  };
}
