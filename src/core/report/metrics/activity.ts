import type { Issue } from '../../backlog/issue.ts';
import type { DatedEvent } from '../../claims/ledger.ts';
import type { Ref } from '../../tracker/ref.ts';
import type { Listing } from './listing.ts';

/** Times here are milliseconds since the epoch. */
export interface DatedCommit {
  sha: string;
  /** When it was committed, which a rebase or a squash renews. */
  at: number;
  isRoot?: boolean;
}

export interface Merge {
  createdAt: number;
  mergedAt: number | undefined;
}

export interface PullRecord extends Merge {
  number: number;
  body: string;
  author: string;
  branch: string;
  head: string;
  isDraft: boolean;
  isIntoDefaultBranch: boolean;
  updatedAt: number;
}

export const FAILED_CONCLUSIONS = ['failure', 'timed_out', 'startup_failure', 'error'];

/** A check run or a commit status. */
export interface CheckResult {
  name: string;
  /** In lower case, such as `success` or `timed_out`. Empty while it runs. */
  conclusion: string;
  title: string;
}

export interface CheckedCommit extends DatedCommit {
  /** Oldest first. */
  checks: CheckResult[];
}

export type IssueChange = { at: number } & (
  | { kind: 'labeled' | 'unlabeled'; label: string }
  | { kind: 'closed' | 'reopened' }
);

export interface IssueChanges {
  ref: Ref;
  /** Oldest first. */
  changes: IssueChange[];
}

/** The listings that a metric can name under `needs`. */
export interface Activity {
  /** This repository's issues without Signalbox's own, as far as they tell what was opened and closed. */
  opened: Listing<Issue>;
  closed: Listing<Issue>;
  changes: Listing<IssueChanges>;
  /** On the default branch. */
  commits: Listing<DatedCommit>;
  checked: Listing<CheckedCommit>;
  merges: Listing<Merge>;
  pulls: Listing<PullRecord>;
  /** When each was published, oldest first. */
  releases: Listing<number>;
  /** The numbers of the issues that have a spec. */
  specs: Listing<number>;
  /** Oldest first. */
  claims: Listing<DatedEvent>;
}

export interface ActivitySpan {
  /** Where it is known, the first and last moments that the source can speak of. */
  startsAt?: number;
  endsAt?: number;
}
