import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { QUICK_GIT } from '../../support/git-env.ts';
import { NO_COMMIT } from './objects.ts';

export interface RefSwap {
  ref: string;
  /** Without it, whatever is there is overwritten. */
  before?: string;
  after: string;
}

const ENV = { PATH: process.env.PATH, ...QUICK_GIT, GIT_CONFIG_NOSYSTEM: '1' };
const SETTINGS = '[core]\nfilesRefLockTimeout = 10000\n[receive]\nautogc = false\n';

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (['ENOENT', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/** A real bare repository. Every request looks at it, so git is started only where it has to be. */
export class BareRepo {
  readonly path = mkdtempSync(join(tmpdir(), 'fake-github-'));

  constructor(defaultBranch: string) {
    this.#git('init', '-q', '--bare', '-b', defaultBranch);
    writeFileSync(join(this.path, 'config'), SETTINGS, { flag: 'a' });
  }

  /** SHAs by full name. */
  refs(): Map<string, string> {
    const packed = readIfPresent(join(this.path, 'packed-refs'))?.toString() ?? '';
    const refs = new Map<string, string>();
    for (const [, sha = '', ref = ''] of packed.matchAll(/^(\w{40}) (.+)$/gm)) refs.set(ref, sha);
    for (const name of readdirSync(join(this.path, 'refs'), { recursive: true, encoding: 'utf8' })) {
      const content = name.endsWith('.lock') ? undefined : readIfPresent(join(this.path, 'refs', name));
      if (content) refs.set(`refs/${name}`, content.toString().trim());
    }
    return refs;
  }

  /** All or nothing, under git's own locks. */
  swap(swaps: RefSwap[]): boolean {
    const input = swaps
      .map(({ ref, before, after }) => `update ${ref}\0${after}\0${before ?? ''}\0`)
      .join('');
    return (
      spawnSync('git', ['update-ref', '--stdin', '-z'], { cwd: this.path, env: ENV, input }).status === 0
    );
  }

  overwrite(ref: string, after = NO_COMMIT): void {
    if (!this.swap([{ ref, after }])) throw new Error(`git refused to set ${ref} to ${after}`);
  }

  read(sha: string): { type: string; content: Buffer } {
    const loose = readIfPresent(this.#loosePath(sha));
    if (!loose) {
      const type = this.#git('cat-file', '-t', sha).toString().trim();
      return { type, content: this.#git('cat-file', type, sha) };
    }
    const object = inflateSync(loose);
    return {
      type: object.toString('utf8', 0, object.indexOf(' ')),
      content: object.subarray(object.indexOf(0) + 1),
    };
  }

  write(sha: string, type: string, content: Buffer): void {
    const path = this.#loosePath(sha);
    if (existsSync(path)) return;
    const draft = join(this.path, 'draft');
    writeFileSync(draft, deflateSync(Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content])));
    mkdirSync(dirname(path), { recursive: true });
    renameSync(draft, path);
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }

  #loosePath(sha: string): string {
    return join(this.path, 'objects', sha.slice(0, 2), sha.slice(2));
  }

  #git(...args: string[]): Buffer {
    return execFileSync('git', args, { cwd: this.path, env: ENV, maxBuffer: Number.POSITIVE_INFINITY });
  }
}
