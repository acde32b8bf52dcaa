import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import type { Figure } from './figure.ts';
import { measure, outputOf } from './processes.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDER = '.planning/phases/01-check';
const [EACH, MAX_SECONDS, ROUNDS] = [10, 2, 7];

/** The largest files of the product that export a function and import a name from another file. */
function largestModules(root: string, paths: string[]) {
  return paths
    .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') }))
    .sort((a, b) => b.text.length - a.text.length)
    .flatMap(({ path, text }) => {
      const name = /^export function (\w+)/m.exec(text)?.[1];
      const [, used, from] = /^import \{ ([a-z]\w+)[,\w ]* \} from '(\.[^']+)'/m.exec(text) ?? [];
      return name && from ? { path, text, name, used, target: posix.join(posix.dirname(path), from) } : [];
    })
    .slice(0, EACH);
}

/** Ten truths that a report attests with a source and a test, ten artifacts and ten links. */
function planFiles(modules: ReturnType<typeof largestModules>, tests: string[]): Record<string, string> {
  const truths = modules.map(
    ({ name, path }) => `${name} gives the result of ${posix.basename(path, '.ts')}`,
  );
  const plan = {
    phase: '01-check',
    files_modified: modules.map(({ path }) => path),
    must_haves: {
      truths,
      artifacts: modules.map(({ path, name }) => ({ path, exports: [name], contains: name, min_lines: 20 })),
      key_links: modules.map(({ path, target, used }) => ({ from: path, to: target, pattern: used })),
    },
  };
  const rows = modules.map(({ path }, n) => `| ${truths[n]} | VERIFIED | ${path}:1 and ${tests[n]} |`);
  const report = ['---', 'status: passed', '---', '', '| Truth | Status | Evidence |', '|-|-|-|', ...rows];
  return {
    [`${FOLDER}/01-01-PLAN.md`]: `---\n${stringify(plan)}---\n`,
    [`${FOLDER}/01-VERIFICATION.md`]: `${report.join('\n')}\n`,
  };
}

/** Judges a plan in a clone of this repository, where one commit adds the plan's ten files whole. */
export function measurePlan(): Figure[] {
  const cwd = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
  const git = (...args: string[]): string =>
    execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com', ...args], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  try {
    git('clone', '--quiet', '--shared', ROOT, '.');
    const paths = git('ls-files').split('\n');
    const modules = largestModules(
      cwd,
      paths.filter((path) => /^src\/.*\.ts$/.test(path)),
    );
    const tests = paths.filter((path) => /^test\/core\/.*\.test\.ts$/.test(path));
    git('rm', '--quiet', '--cached', ...modules.map(({ path }) => path));
    git('commit', '--quiet', '--no-gpg-sign', '--message', 'chore: go back to before the work');
    mkdirSync(join(cwd, FOLDER), { recursive: true });
    for (const [path, text] of Object.entries(planFiles(modules, tests)))
      writeFileSync(join(cwd, path), text);
    git('add', '--all');
    git('commit', '--quiet', '--no-gpg-sign', '--message', 'feat: do the work');

    const check = [
      'check',
      '--only',
      'must-haves',
      '--spec',
      `${FOLDER}/01-01-PLAN.md`,
      '--base',
      'HEAD~',
      '--json',
    ];
    const command = { program: process.execPath, args: [join(ROOT, 'dist/signalbox.js'), ...check], cwd };
    const [{ seconds, megabytes }] = measure([command], ROUNDS);
    const [{ items }] = JSON.parse(readFileSync(outputOf(command), 'utf8')).rules;
    deepStrictEqual(
      items.map(({ status }) => status),
      [...Array(EACH).fill('attested'), ...Array(2 * EACH).fill('verified')],
    );
    return [
      {
        work: `check, a plan of ${items.length} items among ${paths.length} files`,
        measured: `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`,
        target: `under ${MAX_SECONDS} s`,
        isMet: seconds < MAX_SECONDS,
      },
    ];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
