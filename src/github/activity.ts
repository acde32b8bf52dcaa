import * as z from 'zod';
import { type DatedEvent, eventsIn, isoTime } from '../agents/ledger.ts';
import type { Issue } from '../backlog/issue.ts';
import { localRef } from '../backlog/ref.ts';
import { hasStatus, unless } from '../errors.ts';
import type { CheckedCommit, DatedCommit, IssueChanges, PullRecord } from '../report/metrics/activity.ts';
import { cutAt, type Listing, unavailable, whole } from '../report/metrics/listing.ts';
import type { ActivitySource, ConfigVersion } from '../workflows/activity.ts';
import { ANONYMOUS_CAPS, CAPS, type Caps, capNote, forbidden, PAGE_SIZE, upToCap } from './activity-caps.ts';
import { readChanges } from './activity-changes.ts';
import { readChecks } from './activity-checks.ts';
import { listCommitsOf, restCommit } from './activity-commits.ts';
import { GitHubCode } from './code.ts';
import { configVersions } from './config-versions.ts';
import type { Place } from './place.ts';
import { issueFromRest, restIssue } from './rest-issue.ts';
import { login, text, timestamp } from './shapes.ts';

const restPull = z.object({
  number: z.number(),
  body: text,
  user: login,
  draft: z.boolean().default(false),
  head: z.object({ ref: z.string(), sha: z.string() }),
  base: z.object({ ref: z.string() }),
  created_at: timestamp,
  updated_at: timestamp,
  merged_at: timestamp.nullish(),
});
const release = z.object({ prerelease: z.boolean(), published_at: timestamp.nullish() });
const reference = z.object({ object: z.object({ sha: z.string() }) });

type Commit = z.infer<typeof restCommit>;

/** A missing permission costs one metric, not the report. */
async function needing<Item>(permission: string, listing: Promise<Listing<Item>>): Promise<Listing<Item>> {
  try {
    return await listing;
  } catch (error) {
    if (hasStatus(error, 403, 404, 410)) return forbidden(permission);
    throw error;
  }
}

/** It keeps nothing between reads. Addresses change only with the day, so the client's conditional requests apply. */
export class GitHubActivity implements ActivitySource {
  readonly #place: Place;
  readonly #caps: Caps;

  constructor(place: Place, caps: Caps = place.client.isAnonymous ? ANONYMOUS_CAPS : CAPS) {
    this.#place = place;
    this.#caps = caps;
  }

  configVersions(path: string, since?: number): AsyncIterable<ConfigVersion> {
    return configVersions(this.#place, path, since);
  }

  listClosedIssues(since: number): Promise<Listing<Issue>> {
    return needing('issues', this.#closedIssues(since));
  }

  readChanges(issues: readonly Issue[], since: number): Promise<Listing<IssueChanges>> {
    return needing('issues', readChanges(this.#place, issues, since, this.#caps.issueHistories));
  }

  listPulls(since: number): Promise<Listing<PullRecord>> {
    return needing('pull requests', this.#pulls(since));
  }

  listCommits(since: number): Promise<Listing<DatedCommit>> {
    return needing('contents', this.#history(this.#place.defaultBranch, since, this.#caps.commits, 'commit'));
  }

  listCommitsOf(pulls: readonly PullRecord[]): Promise<Listing<DatedCommit>> {
    return needing('pull requests', listCommitsOf(this.#place, pulls, this.#caps.pullHistories));
  }

  readChecks(commits: readonly DatedCommit[]): Promise<Listing<CheckedCommit>> {
    return readChecks(this.#place, commits, this.#caps.checkedCommits);
  }

  listReleases(): Promise<Listing<number>> {
    return needing('contents', this.#releases());
  }

  listFolder(folder: string): Promise<Listing<string>> {
    return needing('contents', new GitHubCode(this.#place).listFolder(folder).then(whole));
  }

  listLedgerEvents(ref: string, since: number): Promise<Listing<DatedEvent>> {
    return needing('contents', this.#ledgerEvents(ref, since));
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
  async #pulls(since: number): Promise<Listing<PullRecord>> {
    const { client, repo, defaultBranch } = this.#place;
    const cap = this.#caps.pulls;
    const rows: z.infer<typeof restPull>[] = [];
    const newestFirst = { ...repo, state: 'all', sort: 'updated', direction: 'desc' } as const;
    for await (const page of client.pages(client.rest.pulls.list, newestFirst, restPull)) {
      const recent = page.filter((row) => row.updated_at >= since);
      if (rows.push(...recent) >= cap || recent.length < page.length) break;
    }
    // A change between two pages pushes a row onto the next one as well.
    const distinct = [...new Map(rows.map((row) => [row.number, row])).values()];
    return {
      ...upToCap(rows, cap, 'pull request', (row) => row.updated_at),
      items: distinct.map((row) => ({
        number: row.number,
        body: row.body,
        author: row.user,
        branch: row.head.ref,
        head: row.head.sha,
        isDraft: row.draft,
        isIntoDefaultBranch: row.base.ref === defaultBranch,
        createdAt: row.created_at,
        updatedAt: row.updated_at,
        mergedAt: row.merged_at ?? undefined,
      })),
    };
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
    const rows = await client.getAll(client.rest.repos.listReleases, repo, release, { maxPages: 1 });
    const times = rows
      .flatMap((row) => (row.prerelease ? [] : (row.published_at ?? [])))
      .sort((a, b) => a - b);
    if (rows.length < PAGE_SIZE) return whole(times);
    // What the oldest of them shipped depends on the one before, which was not read.
    return cutAt(times[0] ?? Number.POSITIVE_INFINITY, times, capNote(PAGE_SIZE, 'release'));
  }

  async #ledgerEvents(ref: string, since: number): Promise<Listing<DatedEvent>> {
    const { client, repo } = this.#place;
    // The listing is documented for branches and commits only, and the ledger's ref need not be a branch.
    const head = await unless(
      [404, 409],
      client.get(client.rest.git.getRef, { ...repo, ref: ref.slice('refs/'.length) }, reference),
    );
    if (!head) return whole([]);
    const commits = await this.#history(head.object.sha, since, this.#caps.ledgerCommits, 'ledger commit');
    return { ...commits, items: commits.items.toReversed().flatMap(({ message }) => eventsIn(message)) };
  }
}

function secondOf(time: number): string {
  return isoTime(time).replace(/\.\d+Z$/, 'Z');
}
