import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Invocation } from './invocation.ts';
import { packageVersion } from './package.ts';

/** Raised whenever what is kept changes, so that an older file is a miss. */
const FORMAT = 6;
const MAX_FILES = 50;
const MAX_BYTES = 256 * 1024 ** 2;
const MAX_AGE_MS = 24 * 60 * 60_000;
const CHECKSUM_BYTES = 32;
const OURS = /^[0-9a-f]{64}\.signalbox(?:\.[\w-]+)?$/;

function sha256(data: string | Uint8Array): Buffer {
  return createHash('sha256').update(data).digest();
}

function cacheFolder({ env, cwd }: Invocation): string | undefined {
  const named = env.SIGNALBOX_CACHE?.trim();
  if (named) return /^(?:off|false|no|0)$/i.test(named) ? undefined : resolve(cwd, named);
  const root = env.XDG_CACHE_HOME || env.LOCALAPPDATA || (env.HOME && join(env.HOME, '.cache'));
  return root ? join(root, 'signalbox') : undefined;
}

/** One value on disk, for its owner's eyes only. Whatever is wrong with the file or the disk, it is only a miss. */
export class CacheFile<Value> {
  readonly #folder: string | undefined;
  readonly #name: string;
  #checksum: Buffer | undefined;

  /** The key may hold a secret: only its hash is stored. */
  constructor(invocation: Invocation, key: unknown[]) {
    this.#folder = cacheFolder(invocation);
    this.#name = `${sha256(JSON.stringify([FORMAT, packageVersion(), ...key])).toString('hex')}.signalbox`;
  }

  get isOn(): boolean {
    return this.#folder !== undefined;
  }

  read(): Value | undefined {
    if (!this.#folder) return undefined;
    try {
      const path = join(this.#folder, this.#name);
      const { uid, size } = statSync(path);
      if (uid !== (process.getuid?.() ?? uid) || size > MAX_BYTES) return undefined;
      const bytes = readFileSync(path);
      const content = bytes.subarray(CHECKSUM_BYTES);
      const checksum = sha256(content);
      if (!checksum.equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      this.#checksum = checksum;
      return deserialize(content);
    } catch {
      return undefined;
    }
  }

  /** Through a rename, since other agents read it meanwhile. */
  write(value: Value): void {
    if (!this.#folder) return;
    const content = serialize(value);
    const checksum = sha256(content);
    if (this.#checksum?.equals(checksum)) return;
    const path = join(this.#folder, this.#name);
    const draft = `${path}.${randomUUID()}`;
    try {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      writeFileSync(draft, Buffer.concat([checksum, content]), { mode: 0o600 });
      renameSync(draft, path);
      prune(this.#folder);
    } catch {
      // The next run reads from GitHub again.
    }
  }
}

/** The newest are kept. Other files in a folder that the user named are not ours to remove. */
function prune(folder: string): void {
  const files = readdirSync(folder)
    .filter((name) => OURS.test(name))
    .flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      return stats ? { name, size: stats.size, at: stats.mtimeMs } : [];
    })
    .sort((a, b) => b.at - a.at);
  let total = 0;
  files.forEach(({ name, size, at }, index) => {
    total += size;
    if (index >= MAX_FILES || total > MAX_BYTES || Date.now() - at > MAX_AGE_MS)
      rmSync(join(folder, name), { force: true });
  });
}
