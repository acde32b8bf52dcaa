// One agent: a process that leads its own process group, in its own clone. Usage: worker.js TRACK AGENT
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { runCli } from '../../../../src/entry/cli/run.ts';
import { exportOf } from './backlog.ts';
import { seeded } from './random.ts';
import { type Death, Track } from './track.ts';

const HEARTBEAT_SHARE = 0.2;
const MAX_WORK_MS = 200;
const MAX_IDLE_MS = 1500;
const MAX_FUSE_MS = 300;

const [root = '', agent = ''] = process.argv.slice(2);
const track = new Track(root);
const standIn = track.standIn(agent);
const { seed, tasks, ttlSeconds, lostReplyShare, kills } = track.plan();
const random = seeded(`${seed}/${agent}`);
const die = () => process.kill(-process.pid, 'SIGKILL');

/** Undefined when the answer is no. Any other failure ends the race. */
async function signalbox(...args: string[]) {
  if (random.chance(lostReplyShare)) standIn.order('lose-reply');
  let [out, err] = ['', ''];
  const code = await runCli([...args, '--agent', agent, '--json'], {
    cwd: process.cwd(),
    env: process.env,
    stdin: process.stdin,
    stdout: { write: (text) => (out += text) },
    stderr: { write: (text) => (err += text) },
  });
  if (code > 1) throw new Error(`${agent}: ${args.join(' ')} exited with ${code}: ${err}`);
  return code === 0 ? JSON.parse(out) : undefined;
}

async function claim(death: Death | undefined): Promise<{ number: number; expiresAt: number } | undefined> {
  if (death === 'before-push' || death === 'after-push') standIn.order(`die-${death}`, String(process.pid));
  const fuse = death === 'any-moment' ? setTimeout(die, random.below(MAX_FUSE_MS)) : undefined;
  writeFileSync('issues.json', exportOf(tasks, track.done()));
  track.log(agent, { type: 'asked' });
  const answer = await signalbox('claim', '--from', 'issues.json', '--ttl', `${ttlSeconds}s`);
  clearTimeout(fuse);
  if (!answer) {
    track.log(agent, { type: 'refused' });
    return undefined;
  }
  const { number, files, retries } = answer;
  const expiresAt = Date.parse(answer.expires_at);
  track.log(agent, { type: 'told', number, expiresAt, files, retries });
  if (death) die();
  return { number, expiresAt };
}

async function work({ number, expiresAt }: { number: number; expiresAt: number }): Promise<void> {
  do await sleep(random.below(MAX_WORK_MS));
  while (track.isPaused);
  if (random.chance(HEARTBEAT_SHARE)) {
    const renewed = (await signalbox('heartbeat', '--force'))?.claims.find((each) => each.number === number);
    if (renewed) track.log(agent, { type: 'renewed', number, expiresAt: Date.parse(renewed.expires_at) });
    else if (Date.now() < expiresAt && !track.done().has(number))
      track.log(agent, {
        type: 'failed',
        message: `its heartbeat on #${number} was refused within the lease`,
      });
  }
  // The hold ends before the mark, because any claimer may drop the claim on an issue that is done.
  track.log(agent, { type: 'stopped', number });
  track.markDone(number);
  await signalbox('release', String(number));
}

// The harness holds the other end, so no worker outlives it.
process.stdin.on('end', die).resume();

let death: Death | undefined;
for (let done = track.done().size; done < tasks.length; done = track.done().size) {
  death ??= kills.find(({ whenDone }, index) => whenDone <= done && track.takeKill(index))?.death;
  const held = await claim(death);
  await (held ? work(held) : sleep(random.below(MAX_IDLE_MS)));
}
process.exit();
