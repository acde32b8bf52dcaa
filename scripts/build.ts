// Builds the command, the library and its types into dist/.
import { execFileSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { bundlePackage } from './package-bundle.ts';

await rm('dist', { recursive: true, force: true });
await bundlePackage('dist');

// Only these two files' types are published, so no internal type can become a promise by accident.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.library.json'], {
  stdio: 'inherit',
});
