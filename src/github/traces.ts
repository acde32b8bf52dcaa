import * as z from 'zod';
import { isBot } from '../backlog/bots.ts';
import type { Issue } from '../backlog/issue.ts';
import { type Home, localRef, type Ref } from '../backlog/ref.ts';
import { unless } from '../errors.ts';
import { OPENING } from '../messages/marker-line.ts';
import type { AccountKind } from '../uninstall/posts.ts';
import type { MarkedComment, SignedEvent, StoredLabel } from '../uninstall/traces.ts';
import type { TraceSource } from '../workflows/plan-uninstall.ts';
import { Accounts, WORKFLOW_LOGIN } from './accounts.ts';
import { GitHubCode } from './code.ts';
import { GitHubLedger } from './ledger.ts';
import { readLinks } from './native-links.ts';
import { issueParams, type Place } from './place.ts';
import { readPins } from './report-issues.ts';
import { issueFromRest, restIssue } from './rest-issue.ts';
import { login, text, timestamp } from './shapes.ts';
import type { TimelineEvent } from './timeline.ts';
import { readRevisions, timelinesOverGraphQl } from './timeline-graphql.ts';
import { timelinesOverRest } from './timeline-rest.ts';

/** GitHub refuses to page far into this listing, so it is begun again from the last comment read. */
const PAGES_AT_ONCE = 100;
const SIGNED = ['labeled', 'unlabeled', 'linked', 'unlinked', 'comment'];

const label = z.object({ id: z.number(), name: z.string(), color: z.string(), description: text });
const comment = z.object({
  id: z.number(),
  issue_url: z.string(),
  user: login,
  body: text.transform((body) => (body.startsWith(OPENING) ? body : undefined)),
  created_at: timestamp,
  updated_at: z.string(),
});

/** Reads what Signalbox may have left in a repository, however long ago. */
export class GitHubTraces implements TraceSource {
  readonly home: Home;
  readonly #place: Place;
  readonly #accounts: Accounts;
  readonly #onProgress: (read: number, noun: string) => void;

  constructor(place: Place, onProgress: (read: number, noun: string) => void) {
    this.home = place.home;
    this.#place = place;
    this.#accounts = new Accounts(place, undefined);
    this.#onProgress = onProgress;
  }

  now(): number {
    return this.#place.client.now();
  }

  listLabels(): Promise<StoredLabel[]> {
    const { client, repo } = this.#place;
    return client.getAll(client.rest.issues.listLabelsForRepo, repo, label);
  }

  async listIssues(): Promise<Issue[]> {
    const { client, repo } = this.#place;
    const rows = await client.getAll(
      client.rest.issues.listForRepo,
      { ...repo, state: 'all', sort: 'created', direction: 'asc' },
      restIssue,
      {
        isCached: false,
        onPage: (read) => this.#onProgress(read, 'issue'),
      },
    );
    const links = await readLinks(
      this.#place,
      rows.filter((row) => !row.pull_request),
    );
    return rows.map((row) => issueFromRest(localRef(row.number), row, links.get(row.number) ?? {}));
  }

  async listMarkedComments(): Promise<MarkedComment[]> {
    const { client, repo } = this.#place;
    const marked = new Map<number, MarkedComment>();
    for (let since: string | undefined, before = 0; ; ) {
      const params = { ...repo, sort: 'updated', direction: 'asc', since } as const;
      const rows = await client.getAll(client.rest.issues.listCommentsForRepo, params, comment, {
        isCached: false,
        maxPages: PAGES_AT_ONCE,
        onPage: (read) => this.#onProgress(before + read, 'comment'),
      });
      for (const { id, issue_url: url, user, body, created_at: at } of rows)
        if (body) marked.set(id, { id, number: Number(url.split('/').at(-1)), login: user, body, at });
      const last = rows.at(-1)?.updated_at;
      if (rows.length < PAGES_AT_ONCE * 100 || last === since) return [...marked.values()];
      since = last;
      before += rows.length;
    }
  }

  async readEvents(refs: Ref[]): Promise<Map<Ref, SignedEvent[]>> {
    const timelines =
      (await timelinesOverGraphQl(this.#place, refs)) ?? (await timelinesOverRest(this.#place, refs));
    const isSigned = (event: TimelineEvent): event is TimelineEvent & SignedEvent =>
      SIGNED.includes(event.kind);
    return new Map([...timelines].map(([ref, { events }]) => [ref, events.filter(isSigned)]));
  }

  readRevisions(refs: Ref[]): Promise<Map<Ref, string[]>> {
    return readRevisions(this.#place, refs);
  }

  async listPinned(numbers: number[]): Promise<number[]> {
    return [...(await readPins(this.#place, numbers)).keys()];
  }

  async idOf(ref: Ref): Promise<number | undefined> {
    const { client } = this.#place;
    const read = client.get(
      client.rest.issues.get,
      issueParams(this.#place, ref),
      z.object({ id: z.number() }),
    );
    return (await unless([403, 404, 410], read))?.id;
  }

  async kindOf(account: string, hasPosted: boolean): Promise<AccountKind> {
    if (this.#accounts.actorOf(account) === 'signalbox') return 'app';
    if (account === WORKFLOW_LOGIN) return 'workflow';
    if (isBot(account)) return 'bot';
    return hasPosted && (await this.#accounts.isTrusted(account, [])) ? 'maintainer' : 'stranger';
  }

  ledgerAt(ref: string): GitHubLedger {
    return new GitHubLedger(this.#place, new GitHubCode(this.#place), ref);
  }
}
