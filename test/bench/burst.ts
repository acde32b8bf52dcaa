import { fork } from 'node:child_process';
import { once } from 'node:events';
import { type Delivery, type FakeGitHub, type FakeRepo, startGitHub } from '../fake-github/index.ts';
import { type MeasuredApp, startMeasuredApp } from './burst-app.ts';
import type { Order, Outcome } from './burst-sender.ts';
import type { Figure } from './figure.ts';

const WEBHOOKS = 1000;
const CONCURRENCY = 20;
/** Few enough that GitHub's limit on new content lets each have its comment at once. */
const BURST_ISSUES = 20;
const LARGE = 10_000;
const EVENTS = 10;
const PAST_GRACE_MS = 60_000;
const LABELS = ['component:api', 'priority:medium', 'effort:small', 'status:ready'];

interface Scene {
  github: FakeGitHub;
  app: MeasuredApp;
}

/** Needs `npm run build` first. */
export async function measureBurst(): Promise<Figure[]> {
  const github = await startGitHub({ conformance: false, limits: false });
  const app = await startMeasuredApp(github);
  const scene = { github, app };
  try {
    const alone = await burst(scene, 'quiet', 'just after the start');
    const small = backlog(github, 'small/backlog', 100);
    const smallCpu = await cpuPerEvent(scene, small, 100);
    const sweep = await costOfSweep(scene, small);

    const before = await app.liveBytes();
    const large = backlog(github, 'large/backlog', LARGE);
    await handle(scene, edit(github, large));
    const megabytes = ((await app.liveBytes()) - before) / 1e6 / (LARGE / 1000);
    const resident = (await app.metric('process_resident_memory_bytes')) / 1e6;
    const largeCpu = await cpuPerEvent(scene, large, LARGE);

    let last = '';
    const busy = await burst(scene, 'busy', 'during a pass over a warm 10,000-issue repository', async () => {
      const delivery = edit(github, large);
      const hold = github.holdNext('GET /repos/large/backlog/issues');
      await github.webhooks.deliver(app.webhookUrl, delivery);
      await app.until(hold.hasArrived);
      // The pass gets its listing, and so begins to compute, just as the burst begins.
      hold.letThrough();
      last = delivery.id;
    });
    await app.until(() => app.hasHandled(last));
    return [
      ...alone,
      ...busy,
      {
        work: 'App heap per 1,000 issues held (500-character bodies)',
        measured: `${megabytes.toFixed(1)} MB`,
      },
      { work: 'App resident memory with 10,000 issues held', measured: `${resident.toFixed(0)} MB` },
      smallCpu,
      sweep,
      largeCpu,
    ];
  } finally {
    await app.stop();
    await github.close();
  }
}

/** From before the installation, with 0 to 3 dependencies each, and never swept. */
function backlog(github: FakeGitHub, name: string, size: number): FakeRepo {
  const repo = github.createRepo(name, { installed: false, roles: { alice: 'admin' } });
  const alice = repo.as('alice');
  for (let number = 1; number <= size; number++) {
    const blockers = [7, 19, 53].slice(0, number % 4).filter((back) => back < number);
    const waits = blockers.map((back) => `Depends on #${number - back}\n\n`).join('');
    const body = `${waits}Task ${number}. `.padEnd(500, 'Some words about the work. ');
    alice.open({ title: `Task ${number}`, body, labels: LABELS });
    github.clock.advance(1000);
  }
  github.clock.advance(PAST_GRACE_MS);
  repo.install();
  github.webhooks.take();
  return repo;
}

function edit(github: FakeGitHub, repo: FakeRepo): Delivery {
  github.webhooks.take();
  github.clock.advance(PAST_GRACE_MS);
  repo.as('alice').edit(1, { title: `Task of ${github.clock.now()}` });
  return github.webhooks.take()[0];
}

async function handle({ github, app }: Scene, delivery: Delivery): Promise<void> {
  await github.webhooks.deliver(app.webhookUrl, delivery);
  await app.until(() => app.hasHandled(delivery.id));
}

async function cpuPerEvent(scene: Scene, repo: FakeRepo, size: number): Promise<Figure> {
  await handle(scene, edit(scene.github, repo));
  const before = await scene.app.cpuMs();
  for (let count = 0; count < EVENTS; count++) await handle(scene, edit(scene.github, repo));
  const each = ((await scene.app.cpuMs()) - before) / EVENTS;
  return {
    work: `App CPU per issue event, ${size.toLocaleString('en')} issues, warm`,
    measured: `${each.toFixed(0)} ms`,
  };
}

/** As the timer makes it, dashboard included, once there is nothing left to write. */
async function costOfSweep(scene: Scene, repo: FakeRepo): Promise<Figure> {
  const { github, app } = scene;
  const sweep = () => handle(scene, { ...edit(github, repo), name: 'repository_dispatch' });
  await sweep();
  await sweep();
  github.clearRequests();
  const before = await app.cpuMs();
  for (let count = 0; count < EVENTS; count++) await sweep();
  const cpu = ((await app.cpuMs()) - before) / EVENTS;
  const [all, free] = [github.requests, github.requests.filter(({ status }) => status === 304)].map(
    ({ length }) => (length / EVENTS).toFixed(0),
  );
  return {
    work: 'App sweep with dashboard, 100 issues, warm',
    measured: `${cpu.toFixed(0)} ms CPU; ${all} requests, ${free} of them 304`,
  };
}

async function burst(
  { github, app }: Scene,
  owner: string,
  setting: string,
  begin?: () => Promise<void>,
): Promise<Figure[]> {
  const repo = github.createRepo(`${owner}/burst`, { roles: { alice: 'admin' } });
  const alice = repo.as('alice');
  github.webhooks.take();
  const issues = Array.from({ length: BURST_ISSUES }, () =>
    alice.open({ title: 'Bare', body: 'x'.repeat(500) }),
  );
  for (let index = BURST_ISSUES; index < WEBHOOKS; index++)
    alice.edit(issues[index % BURST_ISSUES], { title: `Edit ${index}` });
  github.clock.advance(PAST_GRACE_MS);
  const order: Order = { url: app.webhookUrl, deliveries: github.webhooks.take(), concurrency: CONCURRENCY };

  const sender = fork(new URL('burst-sender.ts', import.meta.url), { execArgv: ['--import', 'tsx'] });
  sender.send(order);
  await once(sender, 'message');
  const passesBefore = app.passes() + (begin ? 1 : 0);
  const cpuBefore = await app.cpuMs();
  await begin?.();
  sender.send('go');
  const [{ latenciesMs, refused }] = (await once(sender, 'message')) as [Outcome];
  const cpuEach = ((await app.cpuMs()) - cpuBefore) / WEBHOOKS;
  // Passes are serialised, so the burst is done with when a later event is.
  await handle({ github, app }, edit(github, repo));

  const sorted = latenciesMs.toSorted((a, b) => a - b);
  const [median, p99] = [0.5, 0.99].map((share) => sorted[Math.ceil(sorted.length * share) - 1]);
  const comments = issues.map((number) => repo.issue(number).comments.length);
  const total = comments.reduce((sum, each) => sum + each);
  return [
    {
      work: `${sorted.length.toLocaleString('en')} webhooks in a burst, ${CONCURRENCY} at a time, ${setting}`,
      measured: `p50 ${median.toFixed(0)} ms, p99 ${p99.toFixed(0)} ms, ${cpuEach.toFixed(2)} ms CPU each; ${app.passes() - passesBefore} passes; ${total} comments on ${BURST_ISSUES} issues`,
      target: 'p99 under 100 ms, coalesced, one comment per issue',
      isMet: refused === 0 && p99 < 100 && comments.every((each) => each === 1),
    },
  ];
}
