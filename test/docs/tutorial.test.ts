import { execFile } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { builtCommand } from '../support/built.ts';
import { cli, isolatedEnv, tempDir } from '../support/cli.ts';
import { examplesOf } from './markdown.ts';

const END_OF_BLOCK = 'end of block, with exit code';

/** What the tutorial needs of a clone after `npm ci`. */
async function builtClone(): Promise<string> {
  const clone = tempDir();
  for (const path of ['package.json', 'docs/examples']) cpSync(path, join(clone, path), { recursive: true });
  for (const name of ['node_modules', 'grammars']) symlinkSync(resolve(name), join(clone, name));
  cpSync(dirname(await builtCommand()), join(clone, 'dist'), { recursive: true });
  return clone;
}

/** The tutorial shows `…` for a part of a line that differs between runs. */
function patternOf(shown: string): RegExp {
  return new RegExp(`^${shown.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.+')}$`);
}

it('prints what the tutorial shows, when its commands are typed into one shell', async () => {
  const examples = examplesOf('docs/tutorial.md');
  const script = examples.map(({ commands }) => `${commands}echo "${END_OF_BLOCK} $?"`).join('\n');
  const { stdout } = await promisify(execFile)('bash', ['-c', `exec 2>&1\n${script}`], {
    cwd: await builtClone(),
    env: isolatedEnv({ HOME: tempDir(), npm_config_update_notifier: 'false' }),
  });

  const results = [...stdout.matchAll(new RegExp(`(.*?)${END_OF_BLOCK} (\\d+)\\n`, 'gs'))];
  expect(examples.filter(({ shown }) => shown).length).toBeGreaterThan(10);
  expect(results).toHaveLength(examples.length);
  for (const [index, { commands, shown }] of examples.entries()) {
    const [, printed, exitCode] = results[index];
    if (shown === undefined) expect(exitCode, `${commands}\n${printed}`).toBe('0');
    else expect(patternOf(shown).test(printed) ? shown : printed, commands).toBe(shown);
  }
});

it("ranks the sample backlog with the README's first command", async () => {
  const [, args] = /^npx signalbox (.*?) *(?:#.*)?$/m.exec(examplesOf('README.md')[0].commands) ?? [];
  const { code, out } = await cli(args.split(' '), { cwd: resolve('.') });
  expect(code).toBe(0);
  expect(out).toMatch(/^Ready \(3\)\n +#2 .*critical through #4/);
});
