import { type FileContent, pathsOf } from '../../core/check/changes/change.ts';
import type { SpecDocument, SpecHistory, Specs } from '../../core/check/facts/facts.ts';
import { localRef } from '../../core/tracker/ref.ts';
import { unique } from '../../lib/collections.ts';
import type { CheckInput, ReadFact } from './input.ts';

const MAX_SPECS = 20;

/**
 * A spec that the change leaves alone is read from the base as it is now, since that is what will stand
 * after the merge. Branching from before the spec was written therefore escapes nothing.
 */
export async function readSpecs(input: CheckInput, fact: ReadFact): Promise<Specs> {
  const { code, delta, baseTip, defaultTip, spec } = input;
  const [names, issues] = [await fact('names'), await fact('issues')];
  const isOurs = (path: string): boolean => issues.includes(localRef(names.issueOfSpec(path) ?? 0));
  const unreadable: string[] = [];
  const read = async (paths: string[], commit: string | undefined): Promise<SpecDocument[]> => {
    const contents = await code.readFiles(paths.slice(0, MAX_SPECS), commit);
    return paths.flatMap((path) => {
      const content = contents.get(path);
      if (content?.kind === 'text') return { path, text: content.text };
      if (isOurs(path)) unreadable.push(path);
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
  if (spec) return { changed, binding: [spec], unreadable: [], named: spec.path };

  // Under another issue's name, a spec would no longer bind.
  const renamed = touched.flatMap(({ path, previousPath }) =>
    previousPath && isOurs(previousPath) ? path : [],
  );
  const binding = changed.filter(({ path }) => issues.length === 0 || isOurs(path) || renamed.includes(path));
  const covered = touched.flatMap(pathsOf);
  for (const tip of issues.length > 0 ? unique([baseTip, defaultTip]) : []) {
    const numbers = covered.map((path) => names.issueOfSpec(path));
    const listed = (await code.listFolder(names.specFolder, tip)).filter(isOurs);
    const paths = listed.filter((path) =>
      tip === baseTip ? !covered.includes(path) : !numbers.includes(names.issueOfSpec(path)),
    );
    binding.push(...(await read(paths, tip)));
    covered.push(...paths);
  }
  return { changed, binding, unreadable };
}

/** After the merge, the base has the change itself, and there is nothing to compare. */
export async function readSpecHistories(input: CheckInput, fact: ReadFact): Promise<SpecHistory[]> {
  const { code, proposal, delta, spec } = input;
  const names = await fact('names');
  const touched = delta.changes
    .map(({ path, previousPath = path }) => ({ path, previousPath }))
    .filter(
      ({ previousPath }) => previousPath === spec?.path || names.issueOfSpec(previousPath) !== undefined,
    )
    .slice(0, MAX_SPECS);
  if (touched.length === 0 || proposal.isMerged) return [];
  const paths = touched.map(({ previousPath }) => previousPath);
  const fork = (await code.mergeBase(delta.base, delta.head)) ?? delta.base;
  const forked = await code.readFiles(paths, fork);
  const current = fork === delta.base ? forked : await code.readFiles(paths, delta.base);

  const histories: SpecHistory[] = [];
  for (const { path, previousPath } of touched) {
    const atFork = asSpec(previousPath, forked.get(previousPath));
    const atBase = asSpec(path, current.get(previousPath));
    const draft = atFork || delta.commits.length <= 1 ? undefined : await readDraft(input, path);
    histories.push({ path, atFork, atBase: atBase?.text === atFork?.text ? undefined : atBase, draft });
  }
  return histories;
}

async function readDraft({ code, delta }: CheckInput, path: string): Promise<SpecDocument | undefined> {
  const touching = await code.commitsTouching(path, delta.head);
  const first = delta.commits.find(({ sha }) => touching.includes(sha));
  return first && asSpec(path, (await code.readFiles([path], first.sha)).get(path));
}

function asSpec(path: string, content: FileContent | undefined): SpecDocument | undefined {
  return content?.kind === 'text' ? { path, text: content.text } : undefined;
}
