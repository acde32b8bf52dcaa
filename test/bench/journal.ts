import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageWith } from '../../src/core/claims/ledger.ts';
import { readJournal, writeJournal } from '../../src/core/handoff/journal.ts';
import type { Figure } from './figure.ts';

const EVENTS = 100_000;
const ROUNDS = 5;
const COMMAND = resolve('dist/signalbox.js');
const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null', SIGNALBOX_AGENT: 'agent-0' };

/** One commit for each event, as `publish` makes them, since that is the longest history they can have. */
function history(): string {
  const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const start = Date.now() - EVENTS * 1000;
  const parts = [`commit refs/heads/main\ncommitter Test <test@example.com> 1 +0000\n${data('begin')}`];
  for (let count = 1; count <= EVENTS; count++) {
    const at = start + count * 1000;
    const event = {
      type: 'published',
      topic: `build.${count % 7}`,
      agent: `agent-${count % 8}`,
      data: { count },
    };
    const index = {
      ...readJournal(undefined, undefined, ''),
      written_at: new Date(at).toISOString(),
      event_count: count,
      writes: [String(count)],
    };
    parts.push(
      `commit refs/signalbox/ledger-journal\ncommitter Test <test@example.com> ${Math.floor(at / 1000)} +0000\n`,
      data(messageWith('published', [event], at, String(count))),
      `M 100644 inline ledger.json\n${data(writeJournal(index))}`,
    );
  }
  return parts.join('');
}

export async function measureJournal(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
  const git = (args: string[], input?: string) =>
    execFileSync('git', args, { cwd: folder, env, input, stdio: 'pipe' });
  const run = (clone: string, ...args: string[]) =>
    execFileSync(process.execPath, [COMMAND, ...args], {
      cwd: join(folder, clone),
      env,
      maxBuffer: 2 ** 28,
      stdio: 'pipe',
    });
  const timed = (work: () => unknown) => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  };
  const median = (work: () => unknown, before?: () => unknown) => {
    const times = Array.from({ length: ROUNDS }, () => {
      before?.();
      return timed(work);
    });
    return `${times.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)].toFixed(2)} s`;
  };
  try {
    git(['init', '-q', '--bare', '-b', 'main', 'remote.git']);
    git(['-C', 'remote.git', 'fast-import', '--quiet'], history());
    git(['-C', 'remote.git', 'gc', '--quiet']);
    writeFileSync(
      join(folder, 'issues.json'),
      JSON.stringify([{ number: 1, title: 'Task', state: 'OPEN', body: '', labels: [] }]),
    );
    for (const name of ['one', 'two', 'three']) git(['clone', '-q', `file://${folder}/remote.git`, name]);
    const claim = () => run('three', 'claim', '1', '--from', '../issues.json');
    claim();

    const first = timed(() => run('one', 'state', 'get'));
    run('two', 'state', 'set', 'api', '1');
    const rival = () => run('two', 'publish', 'tick');
    let lines = 0;
    const figures: Figure[] = [
      { work: 'First read in a fresh clone, 100,000 events', measured: `${first.toFixed(1)} s` },
      {
        work: 'state get, after another clone wrote',
        measured: median(() => run('one', 'state', 'get', 'api'), rival),
      },
      {
        work: 'checkpoint, after another clone wrote',
        measured: median(() => run('one', 'checkpoint', '1', '--step', 'x'), rival),
      },
      {
        work: 'events, the last 100 or so',
        measured: median(() => run('one', 'events', '--since', `1-${EVENTS - 80}`), rival),
      },
      {
        work: 'events, all of them',
        measured: median(() => (lines = run('one', 'events').toString().split('\n').length)),
      },
      { work: 'claim, alone', measured: median(claim) },
    ];
    if (lines < EVENTS) throw new Error(`Only ${lines} events were printed.`);

    const loop = `for (;;) require('node:child_process').execFileSync(process.execPath, [${JSON.stringify(COMMAND)}, 'publish', 'tick'])`;
    const writer = spawn(process.execPath, ['-e', loop], {
      cwd: join(folder, 'two'),
      env,
      detached: true,
      stdio: 'ignore',
    });
    try {
      figures.push({ work: 'claim, while another agent publishes nonstop', measured: median(claim) });
    } finally {
      process.kill(-writer.pid, 'SIGKILL');
      await once(writer, 'close');
    }
    return figures;
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
