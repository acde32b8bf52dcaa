import type { Issue, Spec } from '../../core/backlog/issue.ts';
import type { FileContent } from '../../core/check/changes/change.ts';
import { readDeclaredFiles } from '../../core/claims/declared-files.ts';
import type { Config } from '../../core/config/config.ts';
import { type Home, localRef, type Ref } from '../../core/tracker/ref.ts';
import { TrailNames } from '../../core/trail/names.ts';
import { fingerprint } from '../../lib/text/fingerprint.ts';
import type { FileSource } from '../ports/ports.ts';

/** A source keeps an unchanged file's object, so a long-lived process parses each spec once. */
const parsed = new WeakMap<FileContent, Omit<Spec, 'path'>>();

/** The path of each issue's spec on the default branch. */
export async function findSpecs(files: FileSource | undefined, config: Config): Promise<Map<Ref, string>> {
  const names = new TrailNames(config.trail);
  const paths = new Map<Ref, string>();
  for (const path of (await files?.listFolder(names.specFolder))?.toSorted().reverse() ?? []) {
    const number = names.issueOfSpec(path);
    if (number) paths.set(localRef(number), path);
  }
  return paths;
}

export async function readSpecs(
  files: FileSource | undefined,
  paths: ReadonlyMap<Ref, string>,
  issues: Issue[],
  home: Home,
): Promise<Map<Ref, Spec>> {
  const wanted = issues.flatMap(({ ref, isPull }) => {
    const path = paths.get(ref);
    return path && !isPull ? [{ ref, path }] : [];
  });
  const specs = new Map<Ref, Spec>();
  if (wanted.length === 0) return specs;
  // That module also writes specs, with libraries that a repository without any need not wait for.
  const { readSpecRelationships } = await import('../../core/trail/spec.ts');
  const contents = await files?.readFiles(wanted.map(({ path }) => path));
  for (const { ref, path } of wanted) {
    const content = contents?.get(path);
    if (content?.kind !== 'text') continue;
    const spec = parsed.get(content) ?? {
      version: fingerprint(content.text),
      files: readDeclaredFiles(content.text),
      ...readSpecRelationships(content.text, home),
    };
    parsed.set(content, spec);
    specs.set(ref, { path, ...spec });
  }
  return specs;
}
