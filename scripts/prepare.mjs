// Builds on installation. It is JavaScript because it may run before any dependency is there.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const { env, execPath } = process;

// To install from git, npm runs `npm install` in a clone. With `--global` that inner run is global too: it
// installs no dependencies, and replaces the folder that the outer run is still unpacking into.
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
if (isGlobal && !existsSync('node_modules/tsx')) {
  console.error(
    'npm cannot build Signalbox during a global install. Run "npm pack GIT_URL", or "npm ci && npm pack" in a clone, and install that tarball with --global.',
  );
  process.exit(1);
}
execFileSync(execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
