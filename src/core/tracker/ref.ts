/** An issue or pull request: `#12` in the home repository, lower-case `owner/name#12` elsewhere. */
export type Ref = `${string}#${number}`;

/** The repository that references are relative to. */
export interface Home {
  /** Lower-case `owner/name`. An export file read outside a checkout may not have one. */
  repo: string | undefined;
  /** The web host, such as `github.com`. Links to other hosts are not references. */
  host: string;
}

/** GitHub's issue numbers are 32-bit. */
export const MAX_ISSUE_NUMBER = 2 ** 31 - 1;

/** Stands for an open native blocker that GitHub counts but does not show to this reader. */
export const HIDDEN_REF: Ref = 'hidden#0';

const MAX_SHARED_NUMBER = 200_000;
const sharedRefs = new Map<number, Ref>();

/** One string for each number: a map finds the very same string without comparing characters. */
export function localRef(number: number): Ref {
  const known = sharedRefs.get(number);
  if (known) return known;
  const ref: Ref = `#${number}`;
  if (number <= MAX_SHARED_NUMBER) sharedRefs.set(number, ref);
  return ref;
}

export function makeRef(home: Home, repo: string | undefined, number: number): Ref {
  const name = repo?.toLowerCase();
  return name === undefined || name === home.repo ? localRef(number) : `${name}#${number}`;
}

export function isLocal(ref: Ref): boolean {
  return ref[0] === '#';
}

export function refNumber(ref: Ref): number {
  return Number(ref.slice(ref.indexOf('#') + 1));
}

/** The other repository that a reference names, if it names one. */
export function refRepo(ref: Ref): string | undefined {
  return isLocal(ref) ? undefined : ref.slice(0, ref.indexOf('#'));
}

/** Home references first, then by repository and number. */
export function compareRefs(a: Ref, b: Ref): number {
  // Numbers have no leading zeros, so at home the shorter is the smaller.
  if (isLocal(a) && isLocal(b)) return a.length - b.length || (a < b ? -1 : Number(a > b));
  const [repoA, repoB] = [refRepo(a) ?? '', refRepo(b) ?? ''];
  if (repoA !== repoB) return repoA < repoB ? -1 : 1;
  return refNumber(a) - refNumber(b);
}
