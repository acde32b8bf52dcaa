import type { Delta } from '../../core/check/changes/change.ts';
import type { Finding } from '../../core/check/changes/finding.ts';
import { pathsOf } from '../../core/check/least-level.ts';
import { findWeakening } from '../../core/check/must-haves/index.ts';
import { localRef, type Ref } from '../../core/tracker/ref.ts';
import type { TrailNames } from '../../core/trail/names.ts';
import { code as inlineCode, say } from '../../lib/markdown/build.ts';
import type { CodeSource } from '../ports/ports.ts';

export interface SpecDocument {
  path: string;
  text: string;
}

export interface SpecDocuments {
  /** Those that the change adds or edits, as they are at its head. */
  changed: SpecDocument[];
  /** Those whose must_haves it has to meet. */
  binding: SpecDocument[];
  findings: Finding[];
}

const MAX_SPECS = 20;

/**
 * A spec that the change leaves alone is read from the base as it is now, since that is what will stand
 * after the merge. Branching from before the spec was written therefore escapes nothing.
 */
export async function readSpecDocuments(
  code: CodeSource,
  names: TrailNames,
  delta: Delta,
  tips: (string | undefined)[],
  issues: Ref[],
): Promise<SpecDocuments> {
  const isOurs = (path: string): boolean => issues.includes(localRef(names.issueOfSpec(path) ?? 0));
  const findings: Finding[] = [];
  const read = async (paths: string[], commit: string | undefined): Promise<SpecDocument[]> => {
    const contents = await code.readFiles(paths.slice(0, MAX_SPECS), commit);
    return paths.flatMap((path) => {
      const content = contents.get(path);
      if (content?.kind === 'text') return { path, text: content.text };
      if (isOurs(path)) findings.push(unreadable(path));
      return [];
    });
  };

  const touched = delta.changes.filter((change) => pathsOf(change).some((path) => names.issueOfSpec(path)));
  const present = touched
    .filter(({ path, isRemoved }) => !isRemoved && names.issueOfSpec(path))
    .map(({ path }) => path);
  const changed = await read(
    [...present.filter(isOurs), ...present.filter((path) => !isOurs(path))],
    delta.head,
  );
  // Under another issue's name, a spec would no longer bind.
  const renamed = touched.flatMap(({ path, previousPath }) =>
    previousPath && isOurs(previousPath) ? path : [],
  );
  const binding = changed.filter(({ path }) => issues.length === 0 || isOurs(path) || renamed.includes(path));
  const covered = touched.flatMap(pathsOf);
  for (const tip of issues.length > 0 ? tips : []) {
    const numbers = covered.map((path) => names.issueOfSpec(path));
    const listed = (await code.listFolder(names.specFolder, tip)).filter(isOurs);
    const paths = listed.filter((path) =>
      tip === tips[0] ? !covered.includes(path) : !numbers.includes(names.issueOfSpec(path)),
    );
    binding.push(...(await read(paths, tip)));
    covered.push(...paths);
  }
  return { changed, binding, findings };
}

function outdated(path: string): Finding {
  const message = say`The base's ${inlineCode(path)} has changed, and has must_haves that this branch's copy lacks.`;
  return {
    code: 'spec-outdated',
    subject: '',
    file: path,
    message,
    suggestion: say`Merge the base into the branch.`,
  };
}

function unreadable(path: string): Finding {
  const message = say`The spec ${inlineCode(path)} could not be read.`;
  return {
    code: 'spec-unreadable',
    subject: '',
    file: path,
    message,
    suggestion: say`Keep it as text, under 1 MB.`,
    isUnevaluated: true,
  };
}

/** Against the base, and for a spec that the change itself brings, against its first version. */
export async function findWeakenedSpecs(
  code: CodeSource,
  delta: Delta,
  isSpec: (path: string) => boolean,
  current: SpecDocument[],
): Promise<Finding[]> {
  const touched = delta.changes
    .filter(({ path, previousPath }) => isSpec(previousPath ?? path))
    .slice(0, MAX_SPECS);
  if (touched.length === 0) return [];
  const forkPoint = (await code.mergeBase(delta.base, delta.head)) ?? delta.base;
  const atBase = await code.readFiles(
    touched.map(({ path, previousPath }) => previousPath ?? path),
    forkPoint,
  );
  const atTip =
    forkPoint === delta.base
      ? atBase
      : await code.readFiles(
          touched.map(({ path, previousPath }) => previousPath ?? path),
          delta.base,
        );
  const findings: Finding[] = [];
  for (const { path, previousPath = path } of touched) {
    const after = current.find((spec) => spec.path === path);
    const before = atBase.get(previousPath);
    const newest = atTip.get(previousPath);
    const hasMovedOn = newest?.kind === 'text' && (before?.kind !== 'text' || before.text !== newest.text);
    if (hasMovedOn && findWeakening({ path, text: newest.text }, after).length > 0)
      findings.push(outdated(path));
    if (before?.kind === 'text') {
      findings.push(...findWeakening({ path: previousPath, text: before.text }, after));
    } else if (delta.commits.length > 1) {
      const touching = await code.commitsTouching(path, delta.head);
      const first = delta.commits.find(({ sha }) => touching.includes(sha));
      const draft = first && (await code.readFiles([path], first.sha)).get(path);
      // Rewriting a draft that nobody has reviewed is often honest.
      if (draft?.kind === 'text')
        findings.push(
          ...findWeakening({ path, text: draft.text }, after).map((each) => ({ ...each, isAdvice: true })),
        );
    }
  }
  return findings;
}
