import * as z from 'zod';
import { InputError } from '../../lib/errors.ts';

/** The files at the repository's root whose contents decide what to run. */
export const MANIFESTS = ['package.json', 'pyproject.toml', 'setup.cfg', 'tox.ini', 'Gemfile'];

const SCRIPTS = ['lint', 'typecheck', 'type-check', 'build', 'test'];
const LOCK_FILES = { 'pnpm-lock.yaml': 'pnpm', 'bun.lock': 'bun', 'bun.lockb': 'bun', 'yarn.lock': 'yarn' };

const packageJson = z.object({
  scripts: z.record(z.string(), z.unknown()).default({}),
  packageManager: z.string().optional(),
});

/** The usual checks of each toolchain that a repository shows signs of. No command is built from its text. */
export function detectCommands(paths: ReadonlySet<string>, manifests: ReadonlyMap<string, string>): string[] {
  const mentions = (word: string, ...files: string[]): boolean =>
    files.some((file) => manifests.get(file)?.includes(word));
  const hasPath = (pattern: RegExp): boolean => [...paths].some((path) => pattern.test(path));
  const usesPytest =
    mentions('pytest', 'pyproject.toml', 'setup.cfg', 'tox.ini') ||
    hasPath(/^(?:pytest\.ini|(?:tests?\/(?:.*\/)?)?(?:conftest|test_\w+)\.py)$/);
  const python = paths.has('uv.lock') ? 'uv run ' : paths.has('poetry.lock') ? 'poetry run ' : '';
  const usesRspec = paths.has('.rspec') || mentions('rspec', 'Gemfile');
  return [
    ...nodeCommands(paths, manifests.get('package.json')),
    ...(usesPytest ? [`${python}pytest`] : []),
    ...(paths.has('go.mod') ? ['go vet ./...', 'go test ./...'] : []),
    ...(paths.has('Cargo.toml') ? ['cargo test'] : []),
    ...(usesRspec ? [paths.has('Gemfile') ? 'bundle exec rspec' : 'rspec'] : []),
  ];
}

function nodeCommands(paths: ReadonlySet<string>, text: string | undefined): string[] {
  if (text === undefined) return [];
  const { scripts, packageManager = '' } = readPackage(text);
  const locked = Object.entries(LOCK_FILES).find(([file]) => paths.has(file))?.[1];
  const tool = /^(?:npm|pnpm|bun|yarn)(?=@)/.exec(packageManager)?.[0] ?? locked ?? 'npm';
  // `npm init` writes a test script that only fails.
  const present = SCRIPTS.filter(
    (name) => name in scripts && !String(scripts[name]).includes('no test specified'),
  );
  // `bun test` is bun's own runner, not the script.
  const commands = present.map((name) =>
    name === 'test' && tool !== 'bun' ? `${tool} test` : `${tool} run ${name}`,
  );
  return tool === 'bun' && !present.includes('test') ? [...commands, 'bun test'] : commands;
}

function readPackage(text: string): z.infer<typeof packageJson> {
  try {
    return packageJson.parse(JSON.parse(text));
  } catch {
    throw new InputError(
      'package.json is not valid, so its scripts cannot be found. Fix it, or set verify.commands.',
    );
  }
}
