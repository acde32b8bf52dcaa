import { leasesOf } from '../../core/backlog/leases.ts';
import { defaultConfig } from '../../core/config/default-config.ts';
import { MAX_CONFIG_BYTES } from '../../core/config/file.ts';
import type { Journal } from '../../core/handoff/journal.ts';
import { InputError } from '../../lib/errors.ts';
import { readParked } from '../../usecases/backlog/read-parked.ts';
import type { Sources } from '../../usecases/backlog/read-snapshot.ts';
import { loadConfig } from '../../usecases/config/load-config.ts';
import type { ConfigSource, IssueSource } from '../../usecases/ports/ports.ts';
import { checkoutConfig, remoteRepository } from '../git/plumbing/checkout.ts';
import { findGitFolders, readJournalCopy, readLedgerCopy } from '../git/plumbing/local-state.ts';
import { workingTree } from '../git/working-tree.ts';
import type { GitHubRepository } from '../github/repository.ts';
import type { Purpose } from './github.ts';
import { inputName, readInput } from './input.ts';
import type { Invocation } from './invocation.ts';
import { repoIn } from './repository-name.ts';

export interface SourceFlags {
  repo?: string;
  from?: string;
  assumeClosed?: boolean;
  withoutBodies?: boolean;
  config?: string;
}

const LARGE_EXPORT_BYTES = 4 * 1024 ** 2;

/** The issues, specs and configuration that the flags point at. */
export async function openSources(
  invocation: Invocation,
  flags: SourceFlags,
  purpose: 'read' | 'write' = 'read',
): Promise<Sources> {
  if (flags.from !== undefined) return openExportSources(invocation, flags.from, flags);
  if (flags.assumeClosed)
    throw new InputError('--assume-closed goes with --from. From GitHub, every reference is looked up.');
  const { sourcesOf } = await import('../../usecases/claims/ledger.ts');
  const source = await openRepository(invocation, flags.repo, purpose);
  return sourcesOf(source, await loadConfig(namedConfig(invocation, flags.config) ?? source));
}

/** The checkout supplies the rest, unless the export is from another repository. Claims are as last seen here. */
export async function openExportSources(
  invocation: Invocation,
  path: string,
  flags: SourceFlags,
): Promise<Sources> {
  // Asked first: git then runs beside the reading, and a process starts sooner from a small heap.
  const remote = remoteRepository(invocation);
  const source = await openExport(invocation, path, flags, remote);
  const here = source.home.repo && (await remote)?.repo;
  const named = namedConfig(invocation, flags.config);
  if (here && here !== source.home.repo)
    return { source, files: undefined, config: named ? await loadConfig(named) : defaultConfig() };
  const folders = findGitFolders(invocation.cwd);
  const seen = folders && readLedgerCopy(folders);
  const { claims = [], parked = [] } = seen ?? {};
  const readJournal = async (): Promise<Journal | undefined> => {
    const copy = folders && readJournalCopy(folders);
    const reader = copy && (await import('../../core/handoff/journal.ts'));
    return copy && reader?.readJournal(copy.text, copy.commit, 'the journal as last seen here');
  };
  return {
    source,
    files: workingTree(folders?.root ?? invocation.cwd),
    config: await loadConfig(named ?? checkoutConfig(invocation)),
    readLeases: async () => leasesOf(claims, Date.now()),
    readParked: () => readParked({ claims, parked }, Date.now(), readJournal),
    readJournal,
  };
}

export function namedConfig(invocation: Invocation, path: string | undefined): ConfigSource | undefined {
  if (path === undefined) return undefined;
  return {
    readConfigFile: async () => ({
      path: inputName(path),
      bytes: await readInput(invocation, path, MAX_CONFIG_BYTES),
    }),
  };
}

export async function openExport(
  invocation: Invocation,
  path: string,
  flags: SourceFlags,
  remote = remoteRepository(invocation),
): Promise<IssueSource> {
  const [{ MAX_EXPORT_BYTES, readExport }, { exportSource }] = await Promise.all([
    import('../trackers/export/read-export.ts'),
    import('../trackers/export/export-source.ts'),
  ]);
  const bytes = await readInput(invocation, path, MAX_EXPORT_BYTES);
  // A run of a second or two ends before inlining has paid for its compile time: about a tenth sooner without.
  if (bytes.length > LARGE_EXPORT_BYTES)
    process.getBuiltinModule('node:v8').setFlagsFromString('--no-turbo-inlining');
  const { records, warnings } = readExport(bytes, inputName(path), flags.withoutBodies);
  for (const warning of warnings) invocation.note(`Note: ${warning}`);
  return exportSource(records, {
    repo: repoIn(flags.repo),
    guessHome: () => remote,
    assumesClosed: flags.assumeClosed ?? false,
  });
}

/** GitHub's client is loaded only by a command that asks GitHub. */
export async function openRepository(
  invocation: Invocation,
  namedRepo: string | undefined,
  purpose: Purpose,
): Promise<GitHubRepository> {
  const { openGitHubSession, repositoryOf } = await import('./github.ts');
  return repositoryOf(invocation, await openGitHubSession(invocation, namedRepo), purpose);
}
