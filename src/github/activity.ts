import * as z from 'zod';
import { type DatedEvent, eventsIn, isoTime } from '../agents/ledger.ts';
import type { Issue } from '../backlog/issue.ts';
import { localRef } from '../backlog/ref.ts';
import { hasStatus, unless } from '../errors.ts';
import type { CheckedCommit, DatedCommit, IssueChanges, PullRecord } from '../report/metrics/activity.ts';
import { cutAt, type Listing, unavailable, whole } from '../report/metrics/listing.ts';
import type { Pull } from '../trail/pull.ts';
import type { ActivitySource, ConfigVersion } from '../workflows/activity.ts';
import { isContained } from '../workflows/unread.ts';
import { ANONYMOUS_CAPS, CAPS, type Caps, capNote, forbidden, PAGE_SIZE, upToCap } from './activity-caps.ts';
import { changeIn, readChanges } from './activity-changes.ts';
import { readChecks } from './activity-checks.ts';
import { listCommitsOf, restCommit } from './activity-commits.ts';
import { type KnownActivity, knownSince } from './activity-known.ts';
import { GitHubCode } from './code.ts';
import { configVersions } from './config-versions.ts';
import type { Place } from './place.ts';
import { restPull } from './pulls.ts';
import { issueFromRest, restIssue } from './rest-issue.ts';
import { timestamp } from './shapes.ts';

const release = z.object({ prerelease: z.boolean(), published_at: timestamp.nullish() });
const reference = z.object({ object: z.object({ sha: z.string() }) });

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
  readonly #place: Place;
  readonly #caps: Caps;

  constructor(place: Place, caps: Caps = place.client.isAnonymous ? ANONYMOUS_CAPS : CAPS) {
    this.#place = place;
    this.#caps = caps;
  }

  async *configVersions(path: string, since = 0): AsyncIterable<ConfigVersion> {
    const known = this.known.configVersions?.get(path);
    yield* known?.filter(({ at }) => at > since) ?? configVersions(this.#place, path, since);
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
    const read = await needing('issues', readChanges(this.#place, others, since, this.#caps.issueHistories));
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
      isIntoDefaultBranch: pull.baseBranch === this.#place.defaultBranch,
      mergedAt: pull.state === 'merged' ? pull.closedAt : undefined,
    }));
    return { ...listing, items };
  }

  async listCommits(since: number): Promise<Listing<DatedCommit>> {
    return (
      knownSince(this.known.commits, since, ({ at }) => at) ??
      needing('contents', this.#history(this.#place.defaultBranch, since, this.#caps.commits, 'commit'))
    );
  }

  listCommitsOf(pulls: readonly PullRecord[]): Promise<Listing<DatedCommit>> {
    return needing('pull requests', listCommitsOf(this.#place, pulls, this.#caps.pullHistories));
  }

  async readChecks(commits: readonly DatedCommit[]): Promise<Listing<CheckedCommit>> {
    const known = commits.flatMap(({ sha, at }) => {
      const checks = this.known.checks?.get(sha);
      return checks ? { sha, at, checks } : [];
    });
    const others = commits.filter(({ sha }) => !this.known.checks?.has(sha));
    const read = await needing(
      'checks or statuses',
      readChecks(this.#place, others, this.#caps.checkedCommits),
    );
    return { ...read, items: [...known, ...read.items].sort((a, b) => b.at - a.at) };
  }

  listReleases(): Promise<Listing<number>> {
    return needing('contents', this.#releases());
  }

  listFolder(folder: string): Promise<Listing<string>> {
    const files = this.known.files ?? new GitHubCode(this.#place);
    return needing('contents', files.listFolder(folder).then(whole));
  }

  listLedgerEvents(ref: string, since: number, read?: Head): Promise<Listing<DatedEvent>> {
    return needing('contents', this.#ledgerEvents(ref, since, read));
  }

  async #closedIssues(since: number): Promise<Listing<Issue>> {
    const { client, repo } = this.#place;
    const cap = this.#caps.closedIssues;
    const rows = await client.getAll(
      client.rest.issues.listForRepo,
      { ...repo, state: 'closed', sort: 'updated', direction: 'desc', since: secondOf(since) },
      restIssue,
      { maxPages: cap / PAGE_SIZE },
    );
    const listing = upToCap(rows, cap, 'closed issues and pull request', (row) => row.updated_at);
    const issues = rows.filter((row) => !row.pull_request);
    return { ...listing, items: issues.map((row) => issueFromRest(localRef(row.number), row, {})) };
  }

  /** This listing takes no `since`, so it is read until it gets there. */
  async #pulls(since: number): Promise<Listing<Pull>> {
    const { client, repo } = this.#place;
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
    const { client, repo } = this.#place;
    const params = { ...repo, sha: start, since: secondOf(since) };
    // The ledger's address changes with every write, so keeping its pages would only push out useful ones.
    const options = { maxPages: cap / PAGE_SIZE, isCached: start === this.#place.defaultBranch };
    const rows = await unless(
      [409],
      client.getAll(client.rest.repos.listCommits, params, restCommit, options),
    );
    if (!rows) return unavailable('The repository is empty.');
    const distinct = [...new Map(rows.map((row) => [row.sha, row])).values()];
    return { ...upToCap(rows, cap, noun, ({ at }) => at), items: distinct };
  }

  async #releases(): Promise<Listing<number>> {
    const { client, repo } = this.#place;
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

  async #headOf(ref: string): Promise<Head> {
    const { client, repo } = this.#place;
    const found = await unless(
      [404, 409],
      client.get(client.rest.git.getRef, { ...repo, ref: ref.slice('refs/'.length) }, reference),
    );
    return { commit: found?.object.sha };
  }

  async #ledgerEvents(ref: string, since: number, read?: Head): Promise<Listing<DatedEvent>> {
    // The listing is documented for branches and commits only, and the ledger's ref need not be a branch.
    const { commit: head } = read ?? (await this.#headOf(ref));
    if (!head) return whole([]);
    const commits = await this.#history(head, since, this.#caps.ledgerCommits, 'ledger commit');
    return { ...commits, items: commits.items.toReversed().flatMap(({ message }) => eventsIn(message)) };
  }
}

function secondOf(time: number): string {
  return isoTime(time).replace(/\.\d+Z$/, 'Z');
}
