import * as z from 'zod';
import type { Issue } from '../../core/backlog/issue.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { unless } from '../../lib/errors.ts';
import type { PullDetails, Replacements } from '../../usecases/ports/ports.ts';
import type { RepoApi } from './client/repo-api.ts';
import type { CodeCopy } from './code/code.ts';
import type { KnownConfig } from './code/config-file.ts';
import type { CachedRef } from './code/ledger.ts';
import { primeFiles } from './first-read.ts';
import type { AccountsCopy } from './issues/accounts.ts';
import type { KeptAnswers } from './issues/answers-by-issue.ts';
import type { MirrorCopy } from './issues/issue-mirror.ts';
import { readDefaultBranchFiles } from './overview.ts';
import type { Readers } from './readers.ts';

/** What one process has read of a repository, as plain data for the next. */
export interface RepositoryCopy {
  /** When the issues were last listed in full, by the local clock. */
  listedAt: number;
  api: Omit<RepoApi, 'client'>;
  /** Of the default branch's ref. While it holds, so do the configuration and the specs. */
  headEtag: string | undefined;
  mirror: MirrorCopy;
  replacements: [Issue, Replacements][];
  moves: Map<Ref, Ref | undefined>;
  pullDetails: KeptAnswers<PullDetails>;
  spentHeads: KeptAnswers<string[]>;
  accounts: AccountsCopy;
  config: KnownConfig | undefined;
  defaults: KnownConfig | undefined;
  code: CodeCopy;
  ledger: CachedRef | undefined;
}

const MIN_LIFE_MS = 5 * 60_000;
const MAX_LIFE_MS = 60 * 60_000;
/** Listing anew then costs some 300 requests an hour at most, up to 12,000 issues. */
const LIFE_MS_PER_ISSUE = 300;

/** Only a full listing shows a link changed or an issue deleted far from the latest changes. */
export function isFresh({ listedAt, mirror }: RepositoryCopy): boolean {
  const life = Math.min(Math.max(mirror.home.size * LIFE_MS_PER_ISSUE, MIN_LIFE_MS), MAX_LIFE_MS);
  const age = Date.now() - listedAt;
  return age >= 0 && age < life;
}

export function copyOf(readers: Readers): RepositoryCopy {
  const { client: _, ...api } = readers.api;
  const mirror = readers.mirror.copy;
  const cached = [...mirror.home.values(), ...[...mirror.foreign.values()].map(({ found }) => found)];
  return {
    listedAt: api.isOutdated ? 0 : readers.listedAt,
    api,
    headEtag: readers.headEtag,
    mirror,
    replacements: cached.flatMap((issue): RepositoryCopy['replacements'] => {
      const found = typeof issue === 'object' && readers.histories.replacements.get(issue);
      return found ? [[issue, found]] : [];
    }),
    moves: readers.moves.known,
    pullDetails: readers.pullDetails.kept,
    spentHeads: readers.spentHeads.kept,
    accounts: readers.accounts.copy,
    config: readers.configFile.known,
    defaults: readers.defaultsFile.known,
    code: readers.code.copy,
    ledger: readers.ledger?.copy,
  };
}

export function restoreCopy(readers: Readers, copy: RepositoryCopy): void {
  readers.api.dependsOnPosting = copy.api.dependsOnPosting;
  readers.listedAt = copy.listedAt;
  readers.headEtag = copy.headEtag;
  readers.mirror.restore(copy.mirror);
  for (const [issue, found] of copy.replacements) readers.histories.replacements.set(issue, found);
  readers.moves.known = copy.moves;
  readers.pullDetails.kept = copy.pullDetails;
  readers.spentHeads.kept = copy.spentHeads;
  readers.accounts.restore(copy.accounts);
  readers.configFile.known = copy.config;
  readers.defaultsFile.known = copy.defaults;
  readers.code.restore(copy.code);
  if (copy.ledger) readers.ledgerAt(copy.ledger.ref).copy = copy.ledger;
}

/** Whether the copy is of the repository as it is now: its name, its visibility and its default branch. */
export function isCopyOf({ api: kept }: RepositoryCopy, api: RepoApi): boolean {
  const gist = ({ home, repo, visibility, defaultBranch, nodeId }: RepositoryCopy['api']): string =>
    JSON.stringify([home.host, repo.owner, repo.repo, visibility, defaultBranch, nodeId]);
  return gist(kept) === gist(api);
}

type Head = { etag: string | undefined } | 'unchanged' | undefined;

/** With no webhook to announce a push, one conditional request stands for the configuration and every spec. */
export function readHead({ client, repo, defaultBranch }: RepoApi, etag: string | undefined): Promise<Head> {
  const asked = client.getIfChanged(
    client.rest.git.getRef,
    { ...repo, ref: `heads/${defaultBranch}` },
    z.unknown(),
    etag,
  );
  return unless(
    [403, 404, 409],
    asked.then((read) => read ?? ('unchanged' as const)),
  );
}

export async function followDefaultBranch(readers: Readers, head: Head): Promise<void> {
  if (head === 'unchanged') return;
  readers.headEtag = head?.etag;
  readers.configFile.known = undefined;
  readers.code.forgetDefaultBranch();
  const files = await readDefaultBranchFiles(readers.api.client, readers.api.home.repo);
  if (files) primeFiles(readers, files);
}
