import {
  type Change,
  type Commit,
  type Delta,
  type FileContent,
  MAX_FILE_BYTES,
} from '../../core/check/changes/change.ts';
import { fileContent, readHunks } from '../../core/check/changes/diff.ts';
import type { CodeSource, FileListing } from '../../usecases/ports/ports.ts';
import { openParser } from '../source/parser.ts';
import { git, gitEntries, gitLines, outputOf, type Shell } from './plumbing/run.ts';
import { workingTree } from './working-tree.ts';

interface Blob {
  id: string;
  size: number;
}

/** Whatever the user's own git settings would change about a diff is set here. */
const PLAIN_DIFF = [
  'diff',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--submodule=short',
  '--find-renames',
];

/** The files and commits of a local repository. `shell.cwd` is its root. */
export class GitCode implements CodeSource {
  readonly openParser = openParser;
  readonly #shell: Shell;
  readonly #trees = new Map<string, Map<string, Blob>>();

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  /** The commit that a name stands for, if any. */
  resolve(name: string): Promise<string | undefined> {
    return outputOf(
      'git',
      ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`],
      this.#shell,
    );
  }

  async listFolder(folder: string, commit?: string): Promise<string[]> {
    if (!commit) return workingTree(this.#shell.cwd).listFolder(folder);
    return [...(await this.#tree(commit)).keys()].filter((path) => path.startsWith(`${folder}/`));
  }

  async listFiles(commit: string): Promise<FileListing> {
    return { paths: new Set((await this.#tree(commit)).keys()), isComplete: true };
  }

  async readFiles(paths: readonly string[], commit?: string): Promise<Map<string, FileContent>> {
    if (!commit) return workingTree(this.#shell.cwd).readFiles(paths);
    const contents = new Map<string, FileContent>();
    for (const [path, bytes] of await this.readBytes(paths, commit))
      contents.set(path, bytes ? fileContent(bytes) : { kind: 'too_large' });
    return contents;
  }

  /** A file past the size limit has an entry with no bytes. */
  async readBytes(paths: readonly string[], commit: string): Promise<Map<string, Buffer | undefined>> {
    if (paths.length === 0) return new Map();
    const tree = await this.#tree(commit);
    const blobs = paths.flatMap((path) => {
      const blob = tree.get(path);
      return blob ? { path, ...blob } : [];
    });
    const small = blobs.filter(({ size }) => size <= MAX_FILE_BYTES);
    const output = await git(['cat-file', '--batch'], this.#shell, small.map(({ id }) => `${id}\n`).join(''));
    const contents = new Map<string, Buffer | undefined>(blobs.map(({ path }) => [path, undefined]));
    let offset = 0;
    for (const { path, size } of small) {
      const start = output.indexOf('\n', offset) + 1;
      contents.set(path, output.subarray(start, start + size));
      offset = start + size + 1;
    }
    return contents;
  }

  async diff(from: string, to: string): Promise<Change[] | undefined> {
    const start = await this.mergeBase(from, to);
    if (!start) return undefined;
    const fields = await gitEntries([...PLAIN_DIFF, '--name-status', '-z', start, to], this.#shell);
    // The patches come in the same order, which spares reading quoted names out of their headers.
    const patches = (await git([...PLAIN_DIFF, '--unified=0', start, to], this.#shell))
      .toString()
      .split(/(?:^|\n)diff --git /);
    const changes: Change[] = [];
    for (let field = 0, patch = 1; field < fields.length; patch++) {
      const status = fields[field++] ?? '';
      const previousPath = status.startsWith('R') ? fields[field++] : undefined;
      // A file that becomes a link, or the reverse, is shown as a removal and an addition.
      if (status === 'T') patch++;
      changes.push({
        path: fields[field++] ?? '',
        previousPath,
        isRemoved: status === 'D',
        ...readHunks(patches[patch] ?? ''),
      });
    }
    return changes;
  }

  async changedPaths(from: string, to: string): Promise<string[] | undefined> {
    const start = await this.resolve(from);
    if (!start) return undefined;
    return gitEntries(['diff', '--name-only', '--no-renames', '-z', start, to], this.#shell);
  }

  mergeBase(one: string, other: string): Promise<string | undefined> {
    return outputOf('git', ['merge-base', '--end-of-options', one, other], this.#shell);
  }

  parentOf(commit: string): Promise<string | undefined> {
    return this.resolve(`${commit}^`);
  }

  commitsTouching(path: string, head: string): Promise<string[]> {
    return gitLines(['rev-list', head, '--', path], this.#shell);
  }

  /** Undefined where the two have no history in common. */
  async readDelta(base: string, head: string): Promise<Delta | undefined> {
    const changes = await this.diff(base, head);
    if (!changes) return undefined;
    const log = await gitEntries(
      ['log', '--reverse', '-z', '--no-show-signature', '--format=%H %P%n%B', `${base}..${head}`],
      this.#shell,
    );
    const commits = log.map((record): Commit => {
      const [ids = '', ...lines] = record.split('\n');
      const [sha = '', ...parents] = ids.trim().split(' ');
      return { sha, message: lines.join('\n').trim(), isMerge: parents.length > 1 };
    });
    return { base, head, changes, commits, unlistedChanges: 0, unlistedCommits: 0 };
  }

  async #tree(commit: string): Promise<Map<string, Blob>> {
    const known = this.#trees.get(commit);
    if (known) return known;
    const tree = new Map<string, Blob>();
    for (const entry of await gitEntries(['ls-tree', '-r', '-l', '-z', '--full-tree', commit], this.#shell)) {
      // Regular files only: a link could point anywhere.
      const [, id, size, path] = /^100\d+ blob (\w+) +(\d+)\t(.*)$/s.exec(entry) ?? [];
      if (id && path) tree.set(path, { id, size: Number(size) });
    }
    this.#trees.set(commit, tree);
    return tree;
  }
}
