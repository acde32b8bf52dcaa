import { expandBraces } from './braces.ts';
import { exactName, type Name, readName } from './name.ts';
import { ANY_RUN, type Sequence } from './sequence.ts';

/** One form that a path may take, part by part. */
export type Shape = Sequence<Name>;

const EVERYTHING_BELOW: Shape = [readName('*'), ANY_RUN];
const WILDCARD = /[*?]/;
/** Not `.github`, `v1.2`, `conf.d` or `[...slug]`, which are folders. */
const EXTENSION = /[^.[]\.(?!d$|\d+$)[^.]+$/;
const WELL_KNOWN_FILE =
  /^(?:(?:make|docker|gem|rake|proc|just|jenkins)file|codeowners|\.(?:env|editorconfig|gitattributes|\w+ignore|\w+rc))$/;

export function shapeOfPath(path: string): Shape {
  return partsOf(fold(path)).map(exactName);
}

/** Rules most paths out by a glob's plain start and end, at a fraction of the cost of reading them. */
export function mayCover(glob: string): (path: string) => boolean {
  const [start = '', end = ''] = [/^[\w-]*(?:\/[\w-]+)*/, /(?:\.\w+)?$/].map(
    (plain) => plain.exec(fold(glob))?.[0],
  );
  return (path) => fold(path).includes(start) && fold(path).includes(end);
}

/** With `coversFolder`, a plain last part also stands for everything in the folder of that name. */
export function shapesOfGlob(glob: string, coversFolder: boolean): Shape[] {
  return (expandBraces(fold(glob)) ?? []).flatMap((spelling) => shapesOfSpelling(spelling, coversFolder));
}

function shapesOfSpelling(glob: string, coversFolder: boolean): Shape[] {
  const parts = partsOf(glob);
  const shape: Shape = parts.map((part) => (part === '**' ? ANY_RUN : readName(part)));
  const [parent, last] = [shape.slice(0, -1), parts.at(-1)];
  if (last === undefined) return [];
  if (!coversFolder) return [glob.endsWith('/') ? [...shape, ANY_RUN] : shape];
  if (last === '**') return [[...parent, ...EVERYTHING_BELOW]];
  if (glob.endsWith('/')) return [[...shape, ...EVERYTHING_BELOW]];
  return mayBeFolder(last) ? [shape, [...parent, exactName(last), ...EVERYTHING_BELOW]] : [shape];
}

/** Were `README.md` a possible folder, it would conflict with every glob that starts with `**`. */
function mayBeFolder(name: string): boolean {
  return !WILDCARD.test(name) && !EXTENSION.test(name) && !WELL_KNOWN_FILE.test(name);
}

function partsOf(path: string): string[] {
  return path.split('/').filter((part) => part !== '' && part !== '.');
}

/** Two spellings are one file on macOS and Windows. Sigma alone lower-cases by its place in a word. */
export function fold(text: string): string {
  return text.normalize('NFC').toLowerCase().replaceAll('ς', 'σ');
}
