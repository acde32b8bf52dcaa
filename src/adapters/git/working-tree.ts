import { readFileSync, realpathSync, statSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { type FileContent, MAX_FILE_BYTES } from '../../core/check/changes/change.ts';
import { fileContent } from '../../core/check/changes/diff.ts';
import type { FileSource } from '../../usecases/ports/ports.ts';

/** The files as they are on disk, committed or not. */
export function workingTree(root: string): FileSource {
  return {
    async listFolder(folder) {
      const names = await readdir(join(root, folder), { recursive: true }).catch(() => []);
      return names.map((name) => `${folder}/${name.replaceAll('\\', '/')}`);
    },
    async readFiles(paths) {
      const top = join(await realpath(root).catch(() => root), sep);
      const contents = new Map<string, FileContent>();
      for (const path of paths) {
        const content = readInside(top, path);
        if (content) contents.set(path, content);
      }
      return contents;
    },
  };
}

/** Synchronous, because thousands of small files cost more in waiting on the thread pool than in reading. */
function readInside(top: string, path: string): FileContent | undefined {
  try {
    // Anyone can commit a link, and what is read here may be printed or posted.
    const real = realpathSync.native(join(top, path));
    const found = statSync(real);
    if (!real.startsWith(top) || !found.isFile()) return undefined;
    return found.size > MAX_FILE_BYTES ? { kind: 'too_large' } : fileContent(readFileSync(real));
  } catch {
    return undefined;
  }
}
