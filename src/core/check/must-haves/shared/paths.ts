import { append } from '../../../../lib/collections.ts';
import { compileGlob, faultIn, stemOf } from '../../../../lib/globs/globs.ts';
import { baseName, languageByName, normalizePath } from '../../../../lib/source/languages.ts';
import type { Artifact, FileArtifact } from './types.ts';

const PRODUCT = /^(?:Node|Next|Nuxt|Vue|React|Express|Three|Chart|D3|Nest)\.js$/;
const WELL_KNOWN = /^(?:LICEN[CS]E|NOTICE|Jenkinsfile|\.[a-z][\w.-]+)$/;
const BEFORE_SUBJECT = /^(?:|in|at|under|the|a|new|file|folder|directory|(?:add|creat|updat)\w*|[-–—]|.*:)$/i;

export function cleanPath(written: string): string {
  const path = written
    .trim()
    .replace(/^`(.*)`$/, '$1')
    .replaceAll('\\', '/');
  return path.startsWith('/') ? path : (normalizePath(path) ?? path);
}

/** The paths of a commit, by the ways in which people name them. */
export class PathIndex {
  readonly paths: ReadonlySet<string>;
  private readonly byName = new Map<string, string[]>();
  private readonly folders = new Set<string>();

  constructor(paths: ReadonlySet<string>) {
    this.paths = paths;
    for (const path of paths) {
      append(this.byName, baseName(path).toLowerCase(), path);
      for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
        if (this.folders.has(path.slice(0, end))) break;
        this.folders.add(path.slice(0, end));
      }
    }
  }

  /** The file itself, or the files of a folder or glob. */
  expand(path: string): string[] {
    if (this.paths.has(path)) return [path];
    if (this.folders.has(path)) return [...this.paths].filter((other) => other.startsWith(`${path}/`));
    if (!/[*{]/.test(path) || faultIn(path)) return [];
    const [stem, { matches }] = [stemOf(path), compileGlob(path, { coversFolder: false })];
    // Globs ignore letter case, which counts in the folders that an artifact names.
    return [...this.paths].filter((other) => other.startsWith(stem) && matches(other));
  }

  /** The file itself, or else every file whose path ends so. */
  bySuffix(path: string): string[] {
    if (this.paths.has(path)) return [path];
    return this.namesakes(path).filter((other) => other.endsWith(`/${path}`));
  }

  /** Files of the same name in any folder and any case. */
  namesakes(path: string): string[] {
    return this.byName.get(baseName(path).toLowerCase()) ?? [];
  }

  /** Tells `src/api` and `auth.ts` from `and/or`, `/api/chat` and `prisma.user`. */
  isPath(word: string): boolean {
    const path = cleanPath(word);
    if (this.paths.has(path)) return true;
    if (/^\w+:\/\/|^@/.test(word) || PRODUCT.test(word)) return false;
    if (languageByName(path) !== undefined || WELL_KNOWN.test(path) || /^\.\.?\//.test(word)) return true;
    if (!word.includes('/') || word.startsWith('/')) return false;
    return (
      /\/$|\*|\.\w+$|^(?:src|lib|app|docs|tests?)\//.test(word) || this.folders.has(path.split('/')[0] ?? '')
    );
  }

  /** The paths where a sentence says that something is. "Tests for src/a.ts" is not about that file. */
  namedIn(sentence: string): string[] {
    const whole = cleanPath(sentence);
    if (this.paths.has(whole) || this.folders.has(whole)) return [whole];
    const named: string[] = [];
    let previous = '';
    for (const [written] of sentence.matchAll(/\(?`[^`]+`[),;:.]*|\S+/g)) {
      const word = written
        .replace(/^\((.*)\)[,;:.]?$/, '$1')
        .replace(/^[`"']|[`"']?[,;:.]?$/g, '')
        .replace(/(?::|#L)\d+(?:-L?\d+)?$/, '');
      const isSubject = named.length > 0 || written.startsWith('(') || BEFORE_SUBJECT.test(previous);
      if (isSubject && this.isPath(word)) named.push(cleanPath(word));
      else if (named.length > 0 && !/^(?:and|&|\+|,)$/.test(written)) break;
      previous = written;
    }
    return named;
  }
}

/** What an artifact asks of files. Empty for prose that names none. */
export function filesAskedFor(artifact: Artifact, index: PathIndex): FileArtifact[] {
  if (artifact.form === 'file') return [artifact];
  return index
    .namedIn(artifact.text)
    .map((path) => ({ ...artifact, form: 'file', path, minLines: 0, exports: [], contains: [] }));
}

/** The files at one end of a link, by what is written there. Undefined if that is no path. */
export function filesAtEnd(written: string, index: PathIndex): string[] | undefined {
  const [path] = index.namedIn(written);
  if (path === undefined) return undefined;
  const files = index.expand(path);
  return files.length > 0 ? files : index.bySuffix(path);
}
