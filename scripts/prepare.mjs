// Builds on installation. It is JavaScript because it may run before any dependency is there.
//
// To install from git, npm clones the repository and runs `npm install` in the clone. With `--global` that
// inner run is global too: it installs no dependencies, and replaces the package's folder with a link to
// the clone, which is then deleted. Both are put right here. The outer run is still unpacking dependencies
// into that folder, so the link goes first and the folder is filled last.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env, execPath } = process;
const LOCAL_INSTALL = ['ci', '--global=false', '--location=project', '--ignore-scripts', '--no-audit'];

function npm(...args) {
  return execFileSync(execPath, [env.npm_execpath, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

/** Returns the folder that takes the link's place, if there was one. */
function removeGlobalLink() {
  const prefix = env.npm_config_global_prefix;
  const folder = join(
    prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
    env.npm_package_name,
  );
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync('.')) return undefined;
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
  return folder;
}

function fill(folder) {
  for (const name of ['package.json', 'package-lock.json']) copyFileSync(name, join(folder, name));
  // The inner run passes down `--include=dev`, which outranks `--omit` unless it is replaced.
  npm(...LOCAL_INSTALL, '--omit=dev', '--include=prod', '--prefix', folder);
}

const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
// npm sets this for the inner run alone. A link to someone's own checkout is meant to stay.
const folder = isGlobal && env._PACOTE_NO_PREPARE_ ? removeGlobalLink() : undefined;
if (folder) rmSync('node_modules', { recursive: true, force: true, maxRetries: 10 });
if (isGlobal && !existsSync('node_modules'))
  npm(...LOCAL_INSTALL, '--include=dev', '--prefix', process.cwd());
execFileSync(execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
if (folder) fill(folder);
