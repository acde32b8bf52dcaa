import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { FakeGitHub } from '../fake-github/index.ts';
import { freePort } from '../support/free-port.ts';

const BIN = fileURLToPath(new URL('../../dist/signalbox.js', import.meta.url));
const COLLECT_ON_SIGNAL =
  'data:text/javascript,process.on("SIGUSR2",()=>{gc();gc();console.log("collected")})';
const GIVE_UP_MS = 300_000;

export type MeasuredApp = Awaited<ReturnType<typeof startMeasuredApp>>;

/** The built `signalbox serve`, with its default pacing and logging. */
export async function startMeasuredApp(github: FakeGitHub) {
  const PORT = String(await freePort());
  const url = `http://127.0.0.1:${PORT}`;
  const child = spawn(process.execPath, ['--expose-gc', '--import', COLLECT_ON_SIGNAL, BIN, 'serve'], {
    cwd: tmpdir(),
    env: { ...github.appEnv, HOST: '127.0.0.1', PORT, SWEEP_INTERVAL: 'off' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const lines: string[] = [];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  const count = (text: string) => lines.filter((line) => line.includes(text)).length;

  async function until(isSo: () => boolean): Promise<void> {
    for (const startedAt = Date.now(); !isSo(); await sleep(20)) {
      if (child.exitCode === null && Date.now() - startedAt < GIVE_UP_MS) continue;
      child.kill('SIGKILL');
      throw new Error(`The App did not get there. It last said: ${lines.at(-1)}`);
    }
  }
  async function metric(name: string): Promise<number> {
    const text = await (await fetch(`${url}/metrics`)).text();
    return Number(text.split(`\n${name} `)[1]?.split('\n')[0]);
  }

  await until(() => count('Listening') > 0);
  return {
    webhookUrl: `${url}/api/github/webhooks`,
    until,
    metric,
    passes: () => count('Pass ended.'),
    /** Whether a pass has ended that this was among the last deliveries of. */
    hasHandled: (id: string) => lines.some((line) => line.includes('Pass ended.') && line.includes(id)),
    cpuMs: async () => (await metric('process_cpu_seconds_total')) * 1000,
    async liveBytes() {
      const before = count('collected');
      child.kill('SIGUSR2');
      await until(() => count('collected') > before);
      return metric('nodejs_heap_size_used_bytes');
    },
    async stop() {
      child.kill('SIGTERM');
      await closed;
    },
  };
}
