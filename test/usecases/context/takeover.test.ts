import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { longText, noteFile, times, tokensIn } from '../../core/context/support.ts';
import { builtCommand } from '../../support/built.ts';
import { isolatedEnv } from '../../support/cli.ts';
import { GIT_IDENTITY } from '../../support/git.ts';
import { spec } from '../../support/pulls.ts';
import { shop } from '../worktrees/start-support.ts';

const AGENT = `set -e
signalbox() { "$NODE" "$MAIN" "$@" --from "$ISSUES"; }
signalbox start 1 --agent ann
cd ../shop.worktrees/feature-1-reset-tokens
signalbox state get api/reset
echo 'export function parse(token: string) {}' > src/parse.ts
git add . && git commit -qm 'feat: parse tokens' && git push -q origin HEAD
signalbox checkpoint --step 'The token parser is done' --next 'Wire up the route' \\
  --decision 'Tokens last one hour' --decision 'Only a hash is stored' --blocker 'No mail server in staging'
touch "$WORKING"
sleep 600`;

it('hands a killed agent’s position, decisions and changed contract to another, in 2,000 tokens', async () => {
  const code = times(80, (index) => `export function step${index}(token: string, now: number): boolean {}`);
  const repo = shop({
    rows: [
      {
        number: 1,
        title: 'Reset tokens',
        body: `Let customers reset a password.\n\nFiles: src/**\n\n${longText(60)}`,
      },
      { number: 2 },
    ],
    files: {
      'docs/specs/feature-1-reset-tokens.md': spec() + longText(40),
      'docs/notes/mail.md': noteFile(
        'mail2222',
        'type: lesson\ntitle: Mail is slow\nissues: [1]',
        longText(10),
      ),
      'src/reset.ts': code,
      'src/routes.ts': code,
    },
  });
  await repo.run(['state', 'set', 'api/reset', '{"path":"/reset","field":"token"}', '--agent', 'bob']);

  const working = join(repo.top, 'working');
  const agent = spawn('sh', ['-c', AGENT], {
    cwd: repo.root,
    detached: true,
    stdio: ['ignore', 'ignore', 'inherit'],
    env: isolatedEnv({
      ...GIT_IDENTITY,
      NODE: process.execPath,
      MAIN: await builtCommand(),
      ISSUES: repo.issues,
      WORKING: working,
    }),
  });
  const kill = () => void (agent.exitCode ?? agent.signalCode ?? process.kill(-Number(agent.pid), 'SIGKILL'));
  onTestFinished(kill);
  await expect.poll(() => existsSync(working), { timeout: 100_000 }).toBe(true);
  kill();
  expect(await once(agent, 'exit')).toEqual([null, 'SIGKILL']);

  await repo.run(['state', 'set', 'api/reset', '{"path":"/v2/reset","field":"code"}', '--agent', 'bob']);
  const fresh = repo.clone('fresh');
  expect((await fresh.run(['start', '1'])).code).toBe(1);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 40 * 60_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());

  const { code: exitCode, out } = await fresh.run(['start', '--budget', '2000']);
  expect(exitCode).toBe(0);
  for (const expected of [
    '# Issue #1: Reset tokens',
    'Let customers reset a password.',
    'Truth: Expired tokens are rejected',
    'Last checkpoint, by `ann`',
    'Position: The token parser is done',
    'Next: Wire up the route',
    `Branch: feature/1-reset-tokens at ${repo.git('rev-parse', '--short=7', 'feature/1-reset-tokens')}`,
    '- Tokens last one hour\n- Only a hash is stored',
    'No mail server in staging',
    'read version 1, and `bob` has written version 2',
    '"/v2/reset"',
    '`signalbox state get api/reset`',
    'Mail is slow',
    '## Left out',
  ])
    expect(out).toContain(expected);
  expect(tokensIn(out)).toBeLessThanOrEqual(2000);
  expect(tokensIn(out)).toBeGreaterThan(1600);

  const cwd = /^ {2}cd (.*)$/m.exec(out)?.[1];
  await fresh.run(['state', 'get', 'api/reset'], { cwd });
  const later = (await fresh.run(['context', '--budget', '50k'], { cwd })).out;
  expect(later).toContain('Shared value `api/reset`, version 2, as it was read');
  expect(later).toContain('Outline of `src/parse.ts` (changed on the branch)');
  expect(later).not.toMatch(/has changed|Left out/);
}, 150_000);
