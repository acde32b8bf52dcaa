import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundlePackage } from '../../../../scripts/package-bundle.ts';

const near = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Builds the worker and the CLI from source, as the package is built, and returns the entry point. */
export async function bundleWorker(folder: string): Promise<string> {
  await bundlePackage(join(folder, 'dist'), { worker: near('worker.ts') });
  copyFileSync(near('../../../../package.json'), join(folder, 'package.json'));
  symlinkSync(near('../../../../node_modules'), join(folder, 'node_modules'));
  return join(folder, 'dist/worker.js');
}
