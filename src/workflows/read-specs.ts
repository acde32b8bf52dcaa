import { readDeclaredFiles } from '../agents/declared-files.ts';
import type { Issue, Spec } from '../backlog/issue.ts';
import { type Home, localRef, type Ref } from '../backlog/ref.ts';
import type { Config } from '../config/config.ts';
import type { FileContent } from '../gate/change.ts';
import { fingerprint } from '../text/fingerprint.ts';
import { TrailNames } from '../trail/names.ts';
import type { FileSource } from './ports.ts';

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
  const { readSpecRelationships } = await import('../trail/spec.ts');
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
