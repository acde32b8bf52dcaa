import * as z from 'zod';
import type { Issue } from '../../core/backlog/issue.ts';
import type { AccountKind } from '../../core/setup/posts.ts';
import type { MarkedComment, SignedEvent, StoredLabel } from '../../core/setup/traces.ts';
import { isBot } from '../../core/tracker/accounts.ts';
import { OPENING } from '../../core/tracker/marker-line.ts';
import { type Home, localRef, type Ref } from '../../core/tracker/ref.ts';
import { unless } from '../../lib/errors.ts';
import type { TraceSource } from '../../usecases/setup/plan-uninstall.ts';
import { issueParams, type RepoApi } from './client/repo-api.ts';
import { labelDefinition, login, text, timestamp } from './client/shapes.ts';
import { GitHubCode } from './code/code.ts';
import { GitHubLedger } from './code/ledger.ts';
import { Accounts, WORKFLOW_LOGIN } from './issues/accounts.ts';
import { readLinks } from './issues/native-links.ts';
import { readPins } from './issues/report-issues.ts';
import { issueFromRest, restIssue } from './issues/rest-issue.ts';
import type { TimelineEvent } from './issues/timeline.ts';
import { readRevisions, readTimelines } from './issues/timeline-graphql.ts';

/** GitHub refuses to page far into this listing, so it is begun again from the last comment read. */
const PAGES_AT_ONCE = 100;
const SIGNED = ['labeled', 'unlabeled', 'linked', 'unlinked', 'comment'];

const label = labelDefinition.extend({ id: z.number() });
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
  readonly #api: RepoApi;
  readonly #accounts: Accounts;
  readonly #onProgress: (read: number, noun: string) => void;

  constructor(api: RepoApi, onProgress: (read: number, noun: string) => void) {
    this.home = api.home;
    this.#api = api;
    this.#accounts = new Accounts(api, undefined);
    this.#onProgress = onProgress;
  }

  now(): number {
    return this.#api.client.now();
  }

  listLabels(): Promise<StoredLabel[]> {
    const { client, repo } = this.#api;
    return client.getAll(client.rest.issues.listLabelsForRepo, repo, label);
  }

  async listIssues(): Promise<Issue[]> {
    const { client, repo } = this.#api;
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
      this.#api,
      rows.filter((row) => !row.pull_request),
    );
    return rows.map((row) => issueFromRest(localRef(row.number), row, links.get(row.number) ?? {}));
  }

  async listMarkedComments(): Promise<MarkedComment[]> {
    const { client, repo } = this.#api;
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
    const timelines = await readTimelines(this.#api, refs);
    const isSigned = (event: TimelineEvent): event is TimelineEvent & SignedEvent =>
      SIGNED.includes(event.kind);
    return new Map([...timelines].map(([ref, { events }]) => [ref, events.filter(isSigned)]));
  }

  readRevisions(refs: Ref[]): Promise<Map<Ref, string[]>> {
    return readRevisions(this.#api, refs);
  }

  async listPinned(numbers: number[]): Promise<number[]> {
    return [...(await readPins(this.#api, numbers)).keys()];
  }

  async idOf(ref: Ref): Promise<number | undefined> {
    const { client } = this.#api;
    const read = client.get(
      client.rest.issues.get,
      issueParams(this.#api, ref),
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
    return new GitHubLedger(this.#api, new GitHubCode(this.#api), ref);
  }
}
