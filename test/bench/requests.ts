import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getOperationAST, parse } from 'graphql';
import { costOf } from '../fake-github/graphql/cost.ts';
import { type FakeGitHub, startGitHub } from '../fake-github/index.ts';
import { runAction } from '../support/action.ts';
import { BUSY_REPO, busyRepository } from '../support/busy.ts';
import { cli } from '../support/cli.ts';
import { fillBacklog } from '../support/large.ts';
import { startApp } from '../support/start-app.ts';
import { WELL_LABELLED } from '../support/team.ts';
import type { Figure } from './figure.ts';

const AUTHORS = ['alice', 'tom', 'ann', 'bob', 'eve'];
const HOUR_MS = 3_600_000;

/** An established repository: links mirrored, 500 issues closed, a configuration, five authors and ten open pull requests. */
async function established<Result>(open: number, work: (scene) => Promise<Result>): Promise<Result> {
  const github = await startGitHub({ conformance: false, limits: false });
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
  try {
    const repo = github.createRepo('acme/shop', {
      installed: false,
      roles: { alice: 'admin', tom: 'triage', ann: 'write', bob: 'write' },
      files: { '.github/signalbox.yml': 'version: 1' },
    });
    const alice = repo.as('alice');
    fillBacklog(repo, open, { linked: true, authors: AUTHORS });
    for (let made = 0; made < 500; made++) alice.close(alice.open({ title: 'Done', labels: WELL_LABELLED }));
    for (let made = 0; made < 10; made++) alice.openPull({ title: 'feat: something' });
    github.clock.advance(HOUR_MS);
    return await work({ github, repo, alice, folder });
  } finally {
    await github.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

async function counted(github: FakeGitHub, work: () => Promise<unknown>) {
  github.clock.advance(30_000);
  github.clearRequests();
  await work();
  const requests = github.requests.filter(({ path }) => !path.startsWith('/app'));
  return {
    total: requests.length,
    reads: requests.filter(({ isWrite }) => !isWrite).length,
    free: requests.filter(({ status }) => status === 304).length,
    graphQl: requests.filter(({ path }) => path === '/graphql').length,
  };
}

/** One of each in turn, spread over the backlog. Returns the webhook. */
function happen({ github, alice }, index: number, size: number) {
  const number = 1 + ((index * 7919) % size);
  github.webhooks.take();
  [
    () => alice.open({ title: 'New', body: `Depends on #${number}`, labels: WELL_LABELLED }),
    () => alice.close(number),
    () => alice.label(number, 'priority:high'),
    () => alice.edit(number, { title: 'Renamed' }),
    () => alice.comment(number, '/effort large'),
  ][index % 5]();
  return github.webhooks.take()[0];
}

function repeatFigure(work: string, { total, free }): Figure {
  const measured = `${total} requests, ${free} of them 304`;
  return { work, measured, target: 'at most 3, all conditional', isMet: total <= 3 && free === total };
}

function measureCli(size: number): Promise<Figure[]> {
  return established(size, async ({ github, folder }) => {
    const env = {
      GITHUB_API_URL: github.url,
      GITHUB_TOKEN: github.tokenFor('alice'),
      SIGNALBOX_CACHE: folder,
    };
    const run = async () => {
      const { code, err } = await cli(['prioritize', '--repo', 'acme/shop'], { env, cwd: folder });
      if (code !== 0) throw new Error(err);
    };
    const { total } = await counted(github, run);
    const rate = (total * 1000) / size;
    return [
      {
        work: `Cold read, ${size} open issues`,
        measured: `${total} requests, ${rate.toFixed(1)} per 1,000`,
        target: 'at most 25 per 1,000',
        isMet: rate <= 25,
      },
      repeatFigure(`CLI repeat, ${size} open issues`, await counted(github, run)),
    ];
  });
}

function measureApp(size: number): Promise<Figure[]> {
  return established(size, async (scene) => {
    const { github, repo } = scene;
    repo.install();
    github.webhooks.take();
    const app = await startApp(github.appEnv, { gatherMs: 0 });
    const deliver = (delivery) =>
      counted(github, async () => {
        await github.webhooks.deliver(app.webhookUrl, delivery);
        await app.idle();
      });
    try {
      await deliver(happen(scene, 0, size));
      const reads: number[] = [];
      let delivery: unknown;
      for (let index = 1; index <= 20; index++) {
        delivery = happen(scene, index, size);
        reads.push((await deliver(delivery)).reads);
      }
      // The first look after a pass sees what that pass wrote.
      await deliver(delivery);
      const worst = Math.max(...reads);
      return [
        {
          work: `App, one issue event, ${size} open issues`,
          measured: `${Math.min(...reads)} to ${worst} reads over 20 events`,
          target: 'at most 5',
          isMet: worst <= 5,
        },
        repeatFigure('App, the same webhook again', await deliver(delivery)),
      ];
    } finally {
      await app.stop();
    }
  });
}

function measureAction(size: number): Promise<Figure[]> {
  return established(size, async (scene) => {
    const { github, repo, folder } = scene;
    // The fake makes webhooks only where the App is installed.
    repo.install();
    const run = (name: string, payload: object) =>
      counted(github, async () => {
        const { status, log } = await runAction(github, name, payload, {}, folder);
        if (status !== 0) throw new Error(log);
      });
    await run('schedule', {});
    const runs = [];
    for (let index = 0; index < 50; index++) {
      const { name, payload } = happen(scene, index, size);
      runs.push(await run(name, payload));
    }
    const sweep = await run('schedule', {});
    const sum = (key: string) => runs.reduce((total, each) => total + each[key], 0);
    const hour = sum('total') + sweep.total;
    return [
      {
        work: `Action, one event, ${size} open issues`,
        measured: `${(sum('reads') / 50).toFixed(1)} reads and ${((sum('total') - sum('reads')) / 50).toFixed(1)} writes on average`,
      },
      {
        work: 'Action, sweep and dashboard',
        measured: `${sweep.total} requests, ${sweep.graphQl} of them GraphQL`,
      },
      {
        work: 'Action, 50 events and one sweep',
        measured: `${hour} requests, ${sum('graphQl') + sweep.graphQl} of them GraphQL`,
        target: 'well inside 1,000 (under 800)',
        isMet: hour < 800,
      },
    ];
  });
}

/** GitHub meters GraphQL by points, which it works out from each query's text. */
function inGraphQl(requests): string {
  const queries = requests.filter(({ path }) => path === '/graphql');
  const points = queries.reduce((sum: number, { body }) => {
    const document = parse(body.query);
    return sum + costOf(document, getOperationAST(document), body.variables ?? {}).points;
  }, 0);
  return `${queries.length} of them GraphQL for ${points} points`;
}

async function measureBusy(): Promise<Figure[]> {
  const github = await startGitHub({ conformance: false, limits: false });
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
  const figure = (work: string, { requests }): Figure => ({
    work: `Action, ${work}, 250 issues and 60 pull requests`,
    measured: `${requests.length} requests, ${inGraphQl(requests)}`,
    target: 'under 20',
    isMet: requests.length < 20,
  });
  try {
    const repo = github.createRepo('acme/shop', BUSY_REPO);
    const { run, onEvent, unrelated } = await busyRepository(github, repo, folder);
    return [
      figure('an idle sweep and dashboard', await run('schedule')),
      figure('closing an unrelated issue', await onEvent(() => repo.as('alice').close(unrelated))),
    ];
  } finally {
    await github.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function measureRequests(): Promise<Figure[]> {
  return [
    ...(await measureCli(1000)),
    ...(await measureCli(10_000)),
    ...(await measureApp(10_000)),
    ...(await measureAction(2000)),
    ...(await measureBusy()),
  ];
}
