import { globCovers } from '../../../lib/globs/globs.ts';
import { code, type Phrase, reference, say, series } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Claim } from '../../claims/claim.ts';
import { localRef, type Ref } from '../../tracker/ref.ts';
import type { Change } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';
import { pathsOf } from '../least-level.ts';
import type { RuleReport } from '../verdict.ts';

export interface OverlapFacts {
  /** Absent before the pull request is opened. */
  number: number | undefined;
  changes: Change[];
  /** Live claims on other issues. */
  claims: Claim[];
  /** Other open pull requests into the same branch. */
  others: { number: number; paths: string[] }[];
  /** What the base has in the folders that `migrationFolders` names. */
  migrationsOnBase: string[];
}

const MIGRATION =
  /^((?:.*\/)?(?:migrations?|migrate|db\/changelog|alembic\/versions))\/v?(\d+(?:[._]\d+)*)[_-]+([^/.]+)/i;
/** These change in most pull requests, and tools merge them. */
const ROUTINELY_SHARED =
  /(?:^|\/)(?:[\w-]*\.lock|package-lock\.json|pnpm-lock\.yaml|go\.sum|changelog(?:\.md)?)$/i;

interface Migration {
  folder: string;
  version: string;
  name: string;
}

/** A file such as `db/migrate/0007_add_users.sql`, or a file in a folder called so. An up and a down file share a name. */
function migrationAt(path: string): Migration | undefined {
  const [, folder, version, name] = MIGRATION.exec(path) ?? [];
  return folder && version && name
    ? { folder, version: version.replace(/^0+(?=\d)/, ''), name: name.replace(/[_-](?:up|down)$/i, '') }
    : undefined;
}

export function migrationFolders(changes: Change[]): string[] {
  return [...new Set(changes.flatMap(({ path }) => migrationAt(path)?.folder ?? []))];
}

export function checkOverlap(facts: OverlapFacts): RuleReport & { refs: Ref[] } {
  const { changes, claims, others } = facts;
  const paths = changes.flatMap(pathsOf);
  const listed = (files: string[]): Phrase => series(files.map(code), 'and', 3);
  const findings: (Finding & { ref?: Ref })[] = [];

  for (const { number, agent, files } of claims) {
    const locked = paths.filter((path) => files.some((glob) => globCovers(glob, path)));
    const ref = localRef(number);
    if (locked.length === 0) continue;
    const message = say`${code(agent)} holds ${listed(locked)} for ${reference(ref)}.`;
    findings.push({
      ref,
      code: 'file-held',
      subject: ref,
      file: locked[0],
      message,
      suggestion: say`Leave that to them, or wait until it is released.`,
    });
  }
  const own = new Set(paths.filter((path) => !ROUTINELY_SHARED.test(path)));
  for (const other of others) {
    const shared = other.paths.filter((path) => own.has(path));
    const ref = localRef(other.number);
    if (shared.length === 0) continue;
    const message = say`${reference(ref)} also changes ${listed(shared)}.`;
    findings.push({
      ref,
      code: 'file-shared',
      subject: ref,
      file: shared[0],
      message,
      suggestion: say`Agree on which is merged first.`,
    });
  }
  findings.push(...migrationClashes(facts));
  return {
    findings,
    refs: findings.flatMap(({ ref }) => ref ?? []),
    summary: say`Compared with ${count(claims.length, 'claim')} and ${count(others.length, 'pull request')}.`,
    isSkipped: changes.length === 0,
  };
}

function migrationClashes({
  number,
  changes,
  others,
  migrationsOnBase,
}: OverlapFacts): (Finding & { ref?: Ref })[] {
  const gone = changes.flatMap(({ path, previousPath, isRemoved }) =>
    isRemoved ? path : (previousPath ?? []),
  );
  const migrations = [
    ...migrationsOnBase.filter((path) => !gone.includes(path)).map((path) => ({ path, pull: undefined })),
    ...others.flatMap((other) => other.paths.map((path) => ({ path, pull: other.number }))),
  ].flatMap((file) => {
    const migration = migrationAt(file.path);
    return migration ? { ...file, ...migration } : [];
  });
  return changes.flatMap(({ path, isRemoved }) => {
    const own = isRemoved || migrationsOnBase.includes(path) ? undefined : migrationAt(path);
    const clash =
      own &&
      migrations.find(
        ({ folder, version, name }) => folder === own.folder && version === own.version && name !== own.name,
      );
    if (!clash) return [];
    const ref = clash.pull ? localRef(clash.pull) : undefined;
    return {
      ref,
      code: 'migration-clash',
      subject: clash.path,
      file: path,
      message: say`Migration ${clash.version} is also ${code(clash.path)}, ${ref ? say`in ${reference(ref)}` : 'on the base branch'}.`,
      suggestion: say`Renumber the one that is merged later.`,
      // The older pull request had the number first.
      isAdvice: clash.pull !== undefined && number !== undefined && number < clash.pull,
    };
  });
}
