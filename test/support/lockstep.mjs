// Loaded into a command with `--import`. It holds every HTTP request and every git command that uses the network
// until the process has nothing else to do, and then lets them all go. That is a delay longer than any local work,
// so the number of rounds is the longest chain of replies, however busy the machine is.
import childProcess from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { PassThrough } from 'node:stream';

const OVER_NETWORK = ['ls-remote', 'fetch', 'push'];
const rounds = [];
let held = [];

const { fetch, setInterval } = globalThis;
globalThis.fetch = async (url, options) => {
  const { pathname, search } = new URL(url);
  await new Promise((send) => held.push({ name: `${options.method} ${pathname}${search}`, send }));
  return fetch(url, options);
};
// A timer that only keeps a lock fresh is not work.
globalThis.setInterval = (...args) => setInterval(...args).unref();

const { execFile } = childProcess;
childProcess.execFile = (program, args, ...rest) => {
  const verb = program === 'git' && args.find((each) => OVER_NETWORK.includes(each));
  if (!verb) return execFile(program, args, ...rest);
  const stdin = new PassThrough();
  const send = () => stdin.pipe(execFile(program, args, ...rest).stdin.on('error', () => {}));
  held.push({ name: `git ${verb}`, send });
  return { stdin };
};
syncBuiltinESMExports();

process.on('beforeExit', () => {
  if (held.length === 0) return;
  const round = held;
  held = [];
  rounds.push(round.map(({ name }) => name));
  setImmediate(() => {
    for (const { send } of round) send();
  });
});
process.on('exit', () => writeFileSync(process.env.LOCKSTEP_FILE, JSON.stringify(rounds)));
