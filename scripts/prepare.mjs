// Builds on installation. It is JavaScript because it may run before any dependency is there.
//
// To install from git, npm clones the repository and runs `npm install` in the clone. With `--global` that
// inner run is global too: it installs no dependencies, and replaces the package's folder with a link to
// the clone, which is then deleted. Both are put right here.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env, execPath } = process;
const LOCAL_INSTALL = ['ci', '--global=false', '--location=project', '--ignore-scripts', '--no-audit'];

function npm(...args) {
  return execFileSync(execPath, [env.npm_execpath, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

function replaceGlobalLink() {
  const prefix = env.npm_config_global_prefix;
  const folder = join(
    prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
    env.npm_package_name,
  );
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync('.')) return;
  unlinkSync(folder);
  mkdirSync(folder);
  for (const name of ['package.json', 'package-lock.json']) copyFileSync(name, join(folder, name));
  // The inner run passes down `--include=dev`, which outranks `--omit` unless it is replaced.
  npm(...LOCAL_INSTALL, '--omit=dev', '--include=prod', '--prefix', folder);
}

const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
if (isGlobal && !existsSync('node_modules')) {
  npm(...LOCAL_INSTALL, '--include=dev', '--prefix', process.cwd());
  // npm sets this for the inner run alone. A link to someone's own checkout is meant to stay.
  if (env._PACOTE_NO_PREPARE_) replaceGlobalLink();
}
execFileSync(execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
