import type { Issue } from '../backlog/issue.ts';
import type { Ref } from '../backlog/ref.ts';
import type { PullDetails, Replacements } from '../workflows/ports.ts';
import type { AccountsCopy } from './accounts.ts';
import type { KeptAnswers } from './answers-by-issue.ts';
import type { CodeCopy } from './code.ts';
import type { KnownConfig } from './config-file.ts';
import type { MirrorCopy } from './issue-mirror.ts';
import type { LedgerCopy } from './ledger.ts';
import type { Place } from './place.ts';

/** What one process has read of a repository, as plain data for the next. */
export interface RepositoryCopy {
  /** When the issues were last listed in full, by the local clock. */
  listedAt: number;
  place: Omit<Place, 'client'>;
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
