import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const near = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Builds the worker and the CLI from source, as the package is built, and returns the entry point. */
export async function bundleWorker(folder: string): Promise<string> {
  await build({
    entryPoints: [near('worker.ts')],
    outdir: folder,
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
  copyFileSync(near('../../../../package.json'), join(folder, 'package.json'));
  symlinkSync(near('../../../../node_modules'), join(folder, 'node_modules'));
  return join(folder, 'worker.js');
}
