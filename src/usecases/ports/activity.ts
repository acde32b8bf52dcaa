import type { Issue } from '../../core/backlog/issue.ts';
import type { DatedEvent } from '../../core/claims/ledger.ts';
import type {
  CheckedCommit,
  DatedCommit,
  IssueChanges,
  PullRecord,
} from '../../core/report/metrics/activity.ts';
import type { Listing } from '../../core/report/metrics/listing.ts';

/** A configuration file as one commit left it. One that deleted it left it empty. */
export interface ConfigVersion {
  at: number;
  bytes: Uint8Array;
}

/**
 * What has happened in a repository lately. Every read has a cap and takes the newest first. A listing that
 * was cut, or that the credential may not read, says so in place of failing.
 */
export interface ActivitySource {
  /** Closed issues that have changed since then. */
  listClosedIssues(since: number): Promise<Listing<Issue>>;
  readChanges(issues: readonly Issue[], since: number): Promise<Listing<IssueChanges>>;
  /** Pull requests in any state that have changed since then. */
  listPulls(since: number): Promise<Listing<PullRecord>>;
  /** On the default branch. */
  listCommits(since: number): Promise<Listing<DatedCommit>>;
  listCommitsOf(pulls: readonly PullRecord[]): Promise<Listing<DatedCommit>>;
  readChecks(commits: readonly DatedCommit[]): Promise<Listing<CheckedCommit>>;
  /** When each was published, oldest first. Drafts and pre-releases ship nothing. */
  listReleases(): Promise<Listing<number>>;
  /** The paths of the files in a folder of the default branch. */
  listFolder(folder: string): Promise<Listing<string>>;
  /** Oldest first. `read` is where the ref has just been found. */
  listLedgerEvents(
    ref: string,
    since: number,
    read?: { commit: string | undefined },
  ): Promise<Listing<DatedEvent>>;
  /** Newest first. `path` is a `ConfigFile`'s. */
  configVersions(path: string, since?: number): AsyncIterable<ConfigVersion>;
}
