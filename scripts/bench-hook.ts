// Times the built hook from process start to exit, with 200 live claims. Run `npm run build` first.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeLedgerCopy } from '../src/adapters/git/plumbing/local-state.ts';
import type { Claim } from '../src/core/claims/claim.ts';

const BUDGET_MS = 150;
const RUNS = 60;
const TTL = 30 * 60_000;
const BIN = resolve(process.argv[2] ?? 'dist/signalbox.js');
// Variables such as NODE_EXTRA_CA_CERTS slow the start of every Node process, which is not the hook's doing.
const env = { PATH: process.env.PATH };

interface Case {
  name: string;
  args: string[];
  input?: string;
  exitCode: number;
}

const root = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
const gitFolder = join(root, '.git');
const claims = Array.from(
  { length: 200 },
  (_, index): Claim => ({
    id: `claim-${index}`,
    number: index + 1,
    agent: `agent-${index}`,
    files: [`src/part-${index}/**`, `test/**/part-${index}.*.{ts,tsx}`, `docs/part-${index}.md`],
    claimedAt: Date.now(),
    expiresAt: Date.now() + TTL,
    ttl: TTL,
  }),
);

function edit(path: string): Pick<Case, 'args' | 'input'> {
  const call = { hook_event_name: 'PreToolUse', tool_name: 'Edit', tool_input: { file_path: path } };
  return { args: [BIN, 'hook'], input: JSON.stringify(call) };
}

const cases: Case[] = [
  { name: 'node -e 0', args: ['-e', '0'], exitCode: 0 },
  { name: 'edit of a free file', ...edit('src/free/a.ts'), exitCode: 0 },
  { name: 'edit of a held file', ...edit('src/part-199/a.ts'), exitCode: 2 },
  { name: 'commit of 20 files', args: [BIN, 'hook', '--pre-commit'], exitCode: 0 },
];

function time({ name, args, input, exitCode }: Case): number {
  // A fresh copy, so that no heartbeat competes with the next run.
  writeLedgerCopy(
    { root, own: gitFolder, common: gitFolder },
    { commit: undefined, claims, readAt: Date.now() },
  );
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: root, env, input, encoding: 'utf8' });
  if (status !== exitCode || (status === 0 && stderr)) throw new Error(`${name} exited ${status}: ${stderr}`);
  return performance.now() - started;
}

try {
  execFileSync('git', ['init', '-q'], { cwd: root });
  for (let index = 0; index < 20; index++) writeFileSync(join(root, `file-${index}.ts`), '');
  execFileSync('git', ['add', '.'], { cwd: root });

  // The cases take turns, so that a busy moment costs them all alike.
  const rounds = Array.from({ length: RUNS }, () => cases.map(time));
  for (const [index, { name }] of cases.entries()) {
    const times = rounds.map((round) => round[index] ?? 0).sort((a, b) => a - b);
    const [median = 0, p95 = 0] = [0.5, 0.95].map((share) => times[Math.ceil(RUNS * share) - 1]);
    const isOver = index > 0 && median > BUDGET_MS;
    const verdict = isOver ? `  over the budget of ${BUDGET_MS} ms` : '';
    console.log(`${name.padEnd(22)}median ${median.toFixed(0)} ms, p95 ${p95.toFixed(0)} ms${verdict}`);
    if (isOver) process.exitCode = 1;
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
