import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../../../lib/errors.ts';

/** Never overwrites. */
export async function createFile(
  root: string,
  path: string,
  content: string | Buffer,
  fix = '',
): Promise<void> {
  try {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`Cannot write ${path} (${messageOf(error)}). ${fix}`.trimEnd());
  }
}
