import { unique } from '../../../lib/collections.ts';
import type { Source } from '../../../lib/source/types.ts';
import type { Home, Ref } from '../../tracker/ref.ts';
import type { Delta } from '../changes/change.ts';
import { findAbsentWork } from './absent-work.ts';
import { checkCode, namedFiles } from './check-code.ts';
import { issuesOf } from './check-state.ts';
import { Code } from './code/code.ts';
import { MAX_CANDIDATES, MAX_FILES_READ } from './shared/limits.ts';
import type { MustHaves } from './shared/types.ts';
import { Workspace } from './shared/workspace.ts';
import { filesOfStatements } from './truths/needs.ts';

/** The files whose contents `checkMustHaves` needs, the most needed first. It is asked again with those read so far. */
export function filesNeeded(
  mustHaves: MustHaves,
  paths: ReadonlySet<string>,
  sources: ReadonlyMap<string, Source>,
  delta?: Delta,
): string[] {
  const code = new Code(new Workspace({ paths, sources, contents: new Map() }), delta);
  // Judging with what has been read shows what else would be looked at.
  checkCode(mustHaves, code);
  findAbsentWork(mustHaves, code, delta);
  const statements = filesOfStatements(mustHaves, code.index, sources);
  const groups = [...namedFiles(mustHaves, code), ...statements.groups];
  const needed = new Set([
    ...statements.reports,
    ...groups.flatMap((group) => group.slice(0, 1)),
    ...groups.flatMap((group) => group.slice(1, MAX_CANDIDATES)),
    ...code.asked,
  ]);
  return [...needed].slice(0, MAX_FILES_READ);
}

/** The issues whose state `checkMustHaves` needs. */
export function issuesNamed({ links }: MustHaves, home: Home): Ref[] {
  return unique(links.flatMap((link) => (link.form === 'prose' ? issuesOf(link.text, home) : [])));
}
