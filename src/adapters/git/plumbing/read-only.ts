import { mkdtempSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';

/** How a read-only mount, a sandbox and a folder's mode each refuse a write. */
export function isWriteDenied(error: unknown): boolean {
  return ['EROFS', 'EPERM', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '');
}

/** It tries a write, since some sandboxes do not show in `access`. */
export function isReadOnly(folder: string): boolean {
  try {
    rmdirSync(mkdtempSync(join(folder, 'signalbox-probe-')));
    return false;
  } catch (error) {
    return isWriteDenied(error);
  }
}
