import * as z from 'zod';
import type { Issue } from '../../../core/backlog/issue.ts';
import { type DatedEvent, eventsIn } from '../../../core/claims/ledger.ts';
import type {
  CheckedCommit,
  DatedCommit,
  IssueChanges,
  PullRecord,
} from '../../../core/report/metrics/activity.ts';
import { cutAt, type Listing, unavailable, whole } from '../../../core/report/metrics/listing.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import type { Pull } from '../../../core/trail/pull.ts';
import { hasStatus, unless } from '../../../lib/errors.ts';
import type { ActivitySource, ConfigVersion } from '../../../usecases/ports/activity.ts';
import { isContained } from '../../../usecases/ports/unread.ts';
import { ANONYMOUS_CAPS, CAPS, type Caps, capNote, forbidden, upToCap } from '../client/caps.ts';
import { PAGE_SIZE } from '../client/client.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { readRef } from '../client/repo-api.ts';
import { timestamp, toTimestamp } from '../client/shapes.ts';
import { GitHubCode } from '../code/code.ts';
import { configVersions } from '../code/config-versions.ts';
import { issueFromRest, restIssue } from '../issues/rest-issue.ts';
import { restPull } from '../pulls/pulls.ts';
import { changeIn, readChanges } from './changes.ts';
import { readChecks } from './checks.ts';
import { listCommitsOf, restCommit } from './commits.ts';
import { type KnownActivity, knownSince } from './known.ts';

const release = z.object({ prerelease: z.boolean(), published_at: timestamp.nullish() });

type Head = { commit: string | undefined };
type Commit = z.infer<typeof restCommit>;

/** A missing permission or a failed read costs one metric, not the report. */
async function needing<Item>(permission: string, listing: Promise<Listing<Item>>): Promise<Listing<Item>> {
  try {
    return await listing;
  } catch (error) {
    if (hasStatus(error, 403, 404, 410)) return forbidden(permission);
    if (!isContained(error)) throw error;
    return unavailable(error.message);
  }
}

/** It keeps nothing of its own reads. Addresses change only with the day, so the client's conditional requests apply. */
export class GitHubActivity implements ActivitySource {
  known: KnownActivity = {};
  readonly #api: RepoApi;
  readonly #caps: Caps;

  constructor(api: RepoApi, caps: Caps = api.client.isAnonymous ? ANONYMOUS_CAPS : CAPS) {
    this.#api = api;
    this.#caps = caps;
  }

  async *configVersions(path: string, since = 0): AsyncIterable<ConfigVersion> {
    const known = this.known.configVersions?.get(path);
    yield* known?.filter(({ at }) => at > since) ?? configVersions(this.#api, path, since);
  }

  async listClosedIssues(since: number): Promise<Listing<Issue>> {
    return (
      knownSince(this.known.closedIssues, since, ({ updatedAt }) => updatedAt) ??
      needing('issues', this.#closedIssues(since))
    );
  }

  async readChanges(issues: readonly Issue[], since: number): Promise<Listing<IssueChanges>> {
    const { histories } = this.known;
    const known = issues.flatMap(({ ref }) => {
      const events = histories?.get(ref)?.events.filter(({ at }) => at >= since);
      return events ? { ref, changes: events.flatMap(changeIn) } : [];
    });
    const others = issues.filter(({ ref }) => !histories?.has(ref));
    const read = await needing('issues', readChanges(this.#api, others, since, this.#caps.issueHistories));
    return { ...read, items: [...known, ...read.items] };
  }

  async listPulls(since: number): Promise<Listing<PullRecord>> {
    const listing =
      knownSince(this.known.pulls, since, ({ updatedAt }) => updatedAt) ??
      (await needing(
        'pull requests',
        unless([404], this.#pulls(since)).then(
          (read) => read ?? unavailable('Pull requests are turned off.'),
        ),
      ));
    const items = listing.items.map((pull) => ({
      ...pull,
      isIntoDefaultBranch: pull.baseBranch === this.#api.defaultBranch,
      mergedAt: pull.state === 'merged' ? pull.closedAt : undefined,
    }));
    return { ...listing, items };
  }

  async listCommits(since: number): Promise<Listing<DatedCommit>> {
    return (
      knownSince(this.known.commits, since, ({ at }) => at) ??
      needing('contents', this.#history(this.#api.defaultBranch, since, this.#caps.commits, 'commit'))
    );
  }

  listCommitsOf(pulls: readonly PullRecord[]): Promise<Listing<DatedCommit>> {
    return needing('pull requests', listCommitsOf(this.#api, pulls, this.#caps.pullHistories));
  }

  async readChecks(commits: readonly DatedCommit[]): Promise<Listing<CheckedCommit>> {
    const known = commits.flatMap(({ sha, at }) => {
      const checks = this.known.checks?.get(sha);
      return checks ? { sha, at, checks } : [];
    });
    const others = commits.filter(({ sha }) => !this.known.checks?.has(sha));
    const read = await needing(
      'checks or statuses',
      readChecks(this.#api, others, this.#caps.checkedCommits),
    );
    return { ...read, items: [...known, ...read.items].sort((a, b) => b.at - a.at) };
  }

  listReleases(): Promise<Listing<number>> {
    return needing('contents', this.#releases());
  }

  listFolder(folder: string): Promise<Listing<string>> {
    const files = this.known.files ?? new GitHubCode(this.#api);
    return needing('contents', files.listFolder(folder).then(whole));
  }

  listLedgerEvents(ref: string, since: number, read?: Head): Promise<Listing<DatedEvent>> {
    return needing('contents', this.#ledgerEvents(ref, since, read));
  }

  async #closedIssues(since: number): Promise<Listing<Issue>> {
    const { client, repo } = this.#api;
    const cap = this.#caps.closedIssues;
    const rows = await client.getAll(
      client.rest.issues.listForRepo,
      { ...repo, state: 'closed', sort: 'updated', direction: 'desc', since: toTimestamp(since) },
      restIssue,
      { maxPages: cap / PAGE_SIZE },
    );
    const listing = upToCap(rows, cap, 'closed issues and pull request', (row) => row.updated_at);
    const issues = rows.filter((row) => !row.pull_request);
    return { ...listing, items: issues.map((row) => issueFromRest(localRef(row.number), row, {})) };
  }

  /** This listing takes no `since`, so it is read until it gets there. */
  async #pulls(since: number): Promise<Listing<Pull>> {
    const { client, repo } = this.#api;
    const cap = this.#caps.pulls;
    const rows: Pull[] = [];
    const newestFirst = { ...repo, state: 'all', sort: 'updated', direction: 'desc' } as const;
    for await (const page of client.pages(client.rest.pulls.list, newestFirst, restPull)) {
      const recent = page.filter(({ updatedAt }) => updatedAt >= since);
      if (rows.push(...recent) >= cap || recent.length < page.length) break;
    }
    // A change between two pages pushes a row onto the next one as well.
    const distinct = [...new Map(rows.map((row) => [row.number, row])).values()];
    return { ...upToCap(rows, cap, 'pull request', ({ updatedAt }) => updatedAt), items: distinct };
  }

  async #history(start: string, since: number, cap: number, noun: string): Promise<Listing<Commit>> {
    const { client, repo } = this.#api;
    const params = { ...repo, sha: start, since: toTimestamp(since) };
    // The ledger's address changes with every write, so keeping its pages would only push out useful ones.
    const options = { maxPages: cap / PAGE_SIZE, isCached: start === this.#api.defaultBranch };
    const rows = await unless(
      [409],
      client.getAll(client.rest.repos.listCommits, params, restCommit, options),
    );
    if (!rows) return unavailable('The repository is empty.');
    const distinct = [...new Map(rows.map((row) => [row.sha, row])).values()];
    return { ...upToCap(rows, cap, noun, ({ at }) => at), items: distinct };
  }

  async #releases(): Promise<Listing<number>> {
    const { client, repo } = this.#api;
    const rows =
      this.known.releases ??
      (await client.getAll(client.rest.repos.listReleases, repo, release, { maxPages: 1 }));
    const times = rows
      .flatMap((row) => (row.prerelease ? [] : (row.published_at ?? [])))
      .sort((a, b) => a - b);
    if (rows.length < PAGE_SIZE) return whole(times);
    // What the oldest of them shipped depends on the one before, which was not read.
    return cutAt(times[0] ?? Number.POSITIVE_INFINITY, times, capNote(PAGE_SIZE, 'release'));
  }

  async #ledgerEvents(ref: string, since: number, read?: Head): Promise<Listing<DatedEvent>> {
    // The listing is documented for branches and commits only, and the ledger's ref need not be a branch.
    const head = read ? read.commit : await readRef(this.#api, ref);
    if (!head) return whole([]);
    const commits = await this.#history(head, since, this.#caps.ledgerCommits, 'ledger commit');
    return { ...commits, items: commits.items.toReversed().flatMap(({ message }) => eventsIn(message)) };
  }
}
