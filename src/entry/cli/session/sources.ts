import { checkoutConfig, remoteRepository } from '../../../adapters/git/plumbing/checkout.ts';
import {
  findGitFolders,
  readJournalCopy,
  readLedgerCopy,
} from '../../../adapters/git/plumbing/local-state.ts';
import { workingTree } from '../../../adapters/git/working-tree.ts';
import { leasesOf } from '../../../core/backlog/leases.ts';
import { defaultConfig } from '../../../core/config/default-config.ts';
import { MAX_CONFIG_BYTES } from '../../../core/config/file.ts';
import { InputError } from '../../../lib/errors.ts';
import type { Sources } from '../../../usecases/backlog/read-snapshot.ts';
import { loadConfig } from '../../../usecases/config/load-config.ts';
import type { ConfigSource, IssueSource } from '../../../usecases/ports/ports.ts';
import { repoIn } from '../io/arguments.ts';
import { inputName, readInput } from '../io/files.ts';
import { note, type Terminal } from '../io/terminal.ts';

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
  terminal: Terminal,
  flags: SourceFlags,
  purpose: 'read' | 'write' = 'read',
): Promise<Sources> {
  if (flags.from !== undefined) return openExportSources(terminal, flags.from, flags);
  if (flags.assumeClosed)
    throw new InputError('--assume-closed goes with --from. From GitHub, every reference is looked up.');
  const [{ openRepository }, { sourcesOf }] = await Promise.all([
    import('./github.ts'),
    import('../../../usecases/claims/ledger.ts'),
  ]);
  const source = await openRepository(terminal, flags.repo, purpose);
  return sourcesOf(source, await loadConfig(namedConfig(terminal, flags.config) ?? source));
}

/** The checkout supplies the rest, unless the export is from another repository. Claims are as last seen here. */
export async function openExportSources(
  terminal: Terminal,
  path: string,
  flags: SourceFlags,
): Promise<Sources> {
  // Asked first: git then runs beside the reading, and a process starts sooner from a small heap.
  const remote = remoteRepository(terminal);
  const source = await openExport(terminal, path, flags, remote);
  const here = source.home.repo && (await remote)?.repo;
  const named = namedConfig(terminal, flags.config);
  if (here && here !== source.home.repo)
    return { source, files: undefined, config: named ? await loadConfig(named) : defaultConfig() };
  const folders = findGitFolders(terminal.cwd);
  return {
    source,
    files: workingTree(folders?.root ?? terminal.cwd),
    config: await loadConfig(named ?? checkoutConfig(terminal)),
    readLeases: async () => leasesOf((folders && readLedgerCopy(folders)?.claims) ?? [], Date.now()),
    async readJournal() {
      const copy = folders && readJournalCopy(folders);
      return (
        copy &&
        (await import('../../../core/handoff/journal.ts')).readJournal(
          copy.text,
          copy.commit,
          'the journal as last seen here',
        )
      );
    },
  };
}

export function namedConfig(terminal: Terminal, path: string | undefined): ConfigSource | undefined {
  if (path === undefined) return undefined;
  return {
    readConfigFile: async () => ({
      path: inputName(path),
      bytes: await readInput(terminal, path, MAX_CONFIG_BYTES),
    }),
  };
}

export async function openExport(
  terminal: Terminal,
  path: string,
  flags: SourceFlags,
  remote = remoteRepository(terminal),
): Promise<IssueSource> {
  const [{ MAX_EXPORT_BYTES, readExport }, { exportSource }] = await Promise.all([
    import('../../../adapters/trackers/export/read-export.ts'),
    import('../../../adapters/trackers/export/export-source.ts'),
  ]);
  const bytes = await readInput(terminal, path, MAX_EXPORT_BYTES);
  // A run of a second or two ends before inlining has paid for its compile time: about a tenth sooner without.
  if (bytes.length > LARGE_EXPORT_BYTES)
    process.getBuiltinModule('node:v8').setFlagsFromString('--no-turbo-inlining');
  const { records, warnings } = readExport(bytes, inputName(path), flags.withoutBodies);
  for (const warning of warnings) note(terminal, `Note: ${warning}`);
  return exportSource(records, {
    repo: repoIn(flags.repo),
    guessHome: () => remote,
    assumesClosed: flags.assumeClosed ?? false,
  });
}
