import type { Issue } from '../../core/backlog/issue.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import type { PullDetails, Replacements } from '../../usecases/ports/ports.ts';
import type { RepoApi } from './client/repo-api.ts';
import type { CodeCopy } from './code/code.ts';
import type { KnownConfig } from './code/config-file.ts';
import type { LedgerCopy } from './code/ledger.ts';
import type { AccountsCopy } from './issues/accounts.ts';
import type { KeptAnswers } from './issues/answers-by-issue.ts';
import type { MirrorCopy } from './issues/issue-mirror.ts';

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
  ledger: LedgerCopy | undefined;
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
