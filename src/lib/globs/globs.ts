import { InputError } from '../errors.ts';
import { expandBraces, MAX_EXPANSIONS } from './braces.ts';
import { namesMeet } from './name.ts';
import { sequencesMeet } from './sequence.ts';
import { mayCover, type Shape, shapeOfPath, shapesOfGlob } from './shapes.ts';

// The hook loads this on every edit, so it imports no library.

const MAX_LENGTH = 200;
const MAX_REMEMBERED = 5000;

const FAULTS: [sign: RegExp, remedy: string][] = [
  [/^$/, 'it is empty. Name a file, a folder or a glob such as src/api/**, or . for everything.'],
  [/[\p{Cc}\u2028\u2029]/u, 'it holds a control character. Give each path as a lock of its own.'],
  [/^!/, 'a lock cannot exclude files. List the ones to lock instead.'],
  [/[?*+@!]\(.*\)/, 'extglobs are not supported. Write alternatives in braces, as in *.{js,ts}.'],
  [/\{\w+\.\.\w+\}/, 'ranges in braces are not supported. Write {1,2,3} or [1-3].'],
  [/\[:[a-z]+:\]/, 'named classes are not supported. Write a range such as [0-9].'],
  [/^(?:[a-z]+:|~)\//i, 'it is outside the repository. Write the path from the top of the repository.'],
];

/** A lock as the ledger keeps it: relative to the top of the repository, with forward slashes. */
export function readGlob(text: string): string {
  const written = text.trim().normalize('NFC').replaceAll('\\', '/');
  const parts = written.split('/').filter((part) => part !== '' && part !== '.');
  const glob = parts.length === 0 ? '**' : parts.join('/') + (/\/\.?$/.test(written) ? '/' : '');
  const fault = faultIn(written && glob);
  if (!fault) return glob;
  const shown = JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
  throw new InputError(`Cannot lock ${shown}: ${fault}`);
}

/** Whether some path, existing or not, could match both. */
export function globsOverlap(a: string, b: string): boolean {
  const others = compiled(b).shapes;
  return compiled(a).shapes.some((shape) => others.some((other) => sequencesMeet(shape, other, namesMeet)));
}

/** `path` is a file's, from the top of the repository and with forward slashes. */
export function globCovers(glob: string, path: string): boolean {
  return compiled(glob).matches(path);
}

export interface Glob {
  shapes: Shape[];
  matches(path: string): boolean;
}

/** Dot files count, and letter case does not. No glob takes more than quadratic time. */
export function compileGlob(glob: string, { coversFolder }: { coversFolder: boolean }): Glob {
  const [shapes, mayMatch] = [shapesOfGlob(glob, coversFolder), mayCover(glob)];
  const fits = (exact: Shape): boolean => shapes.some((shape) => sequencesMeet(shape, exact, namesMeet));
  // A file may really have braces or a range in its name.
  return { shapes, matches: (path) => glob === path || (mayMatch(path) && fits(shapeOfPath(path))) };
}

/** The parts before the first that has a wildcard. Empty, or ending in a slash. */
export function stemOf(glob: string): string {
  return /^(?:[^*?[{(!\\/]+\/)*/.exec(`${glob}/`)?.[0] ?? '';
}

/** Why a glob cannot be a lock, if it cannot. */
export function faultIn(glob: string): string | undefined {
  if (glob.length > MAX_LENGTH) return `it is over ${MAX_LENGTH} characters. Lock its folder instead.`;
  const known = FAULTS.find(([sign]) => sign.test(glob));
  if (known) return known[1];
  const spellings = expandBraces(glob);
  if (!spellings) return `its braces give over ${MAX_EXPANSIONS} alternatives. Use * or several locks.`;
  if (spellings.some((spelling) => spelling.split('/').includes('..')))
    return 'it holds "..". Write the path from the top of the repository.';
  return undefined;
}

// Callers compare one path or lock with every lock that is held.
const remembered = new Map<string, Glob>();

function compiled(lock: string): Glob {
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  const glob = remembered.get(lock) ?? compileGlob(lock, { coversFolder: true });
  remembered.set(lock, glob);
  return glob;
}
