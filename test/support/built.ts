import { cpSync, mkdtempSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inject } from 'vitest';
import { bundlePackage } from '../../scripts/package-bundle.ts';

let built: Promise<string> | undefined;

async function buildPackage(): Promise<string> {
  const folder = mkdtempSync(join(inject('runFolder'), 'package-'));
  cpSync('package.json', join(folder, 'package.json'));
  for (const name of ['node_modules', 'action', 'app.yml', 'docs', 'grammars', 'templates'])
    symlinkSync(resolve(name), join(folder, name));
  await bundlePackage(join(folder, 'dist'));
  return join(folder, 'dist/signalbox.js');
}

/**
 * The path of the command, for a test that needs it as a process. Each worker builds it once, since dist/ may
 * be behind the source, and a start through tsx costs several times as much.
 */
export function builtCommand(): Promise<string> {
  built ??= buildPackage();
  return built;
}
