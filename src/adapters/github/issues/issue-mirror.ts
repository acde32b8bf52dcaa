import { isDeepStrictEqual } from 'node:util';
import type { Issue } from '../../../core/backlog/issue.ts';
import { HIDDEN_REF, isLocal, localRef, type Ref } from '../../../core/tracker/ref.ts';
import { together } from '../../../lib/together.ts';
import type { Neighbours } from '../../../usecases/ports/ports.ts';
import type { Unreachable } from '../client/batch.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { type LatestPage, listAll, listSince, readLatest } from './issue-listing.ts';
import { lookUpIssues, lookUpOverRest } from './look-up.ts';
import { readLinks } from './native-links.ts';
import { hasUnlistedLinks, issueFromRest, listedLinks, type RestIssue } from './rest-issue.ts';

/** A change can reach the listing later than one made after it. */
const OVERLAP_MS = 10_000;
/** A listing that is read this long after a change has all that came before that change. */
const SETTLED_MS = 30_000;
/** Timestamps are whole seconds. */
const TICK_MS = 1000;
/** Nothing announces a change in a repository where Signalbox is not installed. */
const FOREIGN_LIFE_MS = 60_000;

export interface MirrorOptions {
  onProgress?: (issuesRead: number) => void;
  /** Sees every listed row, for what an issue does not keep. */
  onRow?: (row: RestIssue) => void;
}

export interface MirrorCopy {
  home: Map<Ref, Issue | Unreachable>;
  foreign: Map<Ref, { found: Issue | Unreachable; at: number }>;
  stale: Set<Ref>;
  latest: LatestPage | undefined;
  completeAt: number | undefined;
  isSettled?: boolean;
}

/** A copy of a repository's issues. The first read lists them; later ones ask only for what has changed. */
export class IssueMirror {
  readonly #api: RepoApi;
  readonly #options: MirrorOptions;
  #home = new Map<Ref, Issue | Unreachable>();
  #foreign: MirrorCopy['foreign'] = new Map();
  #stale = new Set<Ref>();
  #latest: LatestPage | undefined;
  /** Present while only what is asked for is read. */
  #referrers: Map<Ref, Ref[] | undefined> | undefined;
  /** Everything that changed before this moment is in the copy. */
  #completeAt: number | undefined;
  /** So is what changed at that moment, with no stragglers. Otherwise a bulk edit just before it is listed again. */
  #isSettled = false;

  constructor(api: RepoApi, options: MirrorOptions = {}) {
    this.#api = api;
    this.#options = options;
  }

  get size(): number {
    return this.#home.size + this.#foreign.size;
  }

  get copy(): MirrorCopy {
    return {
      home: this.#home,
      foreign: this.#foreign,
      stale: this.#stale,
      latest: this.#latest,
      completeAt: this.#completeAt,
      isSettled: this.#isSettled,
    };
  }

  restore({ home, foreign, stale, latest, completeAt, isSettled = false }: MirrorCopy): void {
    [this.#home, this.#foreign, this.#stale] = [home, foreign, stale];
    [this.#latest, this.#completeAt, this.#isSettled] = [latest, completeAt, isSettled];
  }

  /** Takes a whole listing that was read elsewhere, beginning at `startedAt`. */
  async fill(issues: Issue[], startedAt: number): Promise<void> {
    const stale = this.#stale;
    // A listing can lag behind the event that named an issue.
    const home = new Map(issues.filter(({ ref }) => !stale.has(ref)).map((issue) => [issue.ref, issue]));
    const newest = issues.reduce((time, { updatedAt }) => Math.max(time, updatedAt), 0);
    const completeAt = Math.min(newest, startedAt);
    this.restore({ home, foreign: this.#foreign, stale: new Set(), latest: undefined, completeAt });
    await this.lookUp([...stale]);
  }

  narrow(): void {
    this.#referrers = new Map();
  }

  get neighbours(): Neighbours | undefined {
    const referrers = this.#referrers;
    return referrers && { referrersOf: (ref) => referrers.get(ref), widen: () => this.invalidate('all') };
  }

  invalidate(refs: Iterable<Ref> | 'all'): void {
    if (refs === 'all') {
      this.#referrers = undefined;
      this.#completeAt = undefined;
      this.#foreign.clear();
      return;
    }
    for (const ref of refs) {
      if (isLocal(ref)) this.#stale.add(ref);
      else this.#expire(ref);
    }
  }

  hasForeign(ref: Ref): boolean {
    return this.#foreign.has(ref);
  }

  async list(): Promise<Issue[]> {
    if (!this.#referrers) await this.#catchUp();
    // A listing can lag behind the event that named an issue.
    await this.#rereadStale();
    return [...this.#home.values()].filter((found) => typeof found === 'object');
  }

  async lookUp(refs: Ref[]): Promise<Map<Ref, Issue | Unreachable>> {
    if (refs.some((ref) => this.#stale.has(ref))) await this.#rereadStale();
    const now = this.#api.client.now();
    const known = (ref: Ref): Issue | Unreachable | undefined => {
      if (ref === HIDDEN_REF) return 'unreadable';
      const foreign = this.#foreign.get(ref);
      return foreign && now - foreign.at < FOREIGN_LIFE_MS ? foreign.found : this.#home.get(ref);
    };
    for (const [ref, found] of await lookUpIssues(
      this.#api,
      refs.filter((each) => !known(each)),
      this.#referrers,
    )) {
      if (isLocal(ref)) this.#keep(ref, found);
      else this.#foreign.set(ref, { found, at: now });
    }
    return new Map(refs.map((ref) => [ref, known(ref) ?? 'unreadable']));
  }

  #expire(ref: Ref): void {
    const entry = this.#foreign.get(ref);
    if (entry) entry.at = 0;
  }

  async #catchUp(): Promise<void> {
    const startedAt = this.#api.client.now();
    const completeAt = this.#completeAt;
    const [latest] = await together([
      readLatest(this.#api, this.#latest),
      this.#api.client.isInteractive && completeAt !== undefined && this.#rereadStale(),
    ]);
    if (latest === this.#latest && completeAt !== undefined) return;
    if (completeAt === undefined)
      await this.#replaceAll(await listAll(this.#api, latest, this.#options.onProgress));
    else {
      const since = this.#isSettled ? completeAt + TICK_MS : completeAt - OVERLAP_MS;
      this.#takeChanges(await listSince(this.#api, latest, since), latest.reach);
    }
    const newest = latest.rows.reduce((time, row) => Math.max(time, row.updated_at), completeAt ?? 0);
    this.#completeAt = Math.min(newest, startedAt);
    this.#isSettled = startedAt - newest >= SETTLED_MS;
    this.#latest = latest;
  }

  async #replaceAll(rows: RestIssue[]): Promise<void> {
    const issues = await this.#issuesFrom(rows);
    const before = this.#home;
    this.#home = new Map();
    for (const issue of issues) this.#keep(issue.ref, issue, before);
  }

  /** An issue that changed after `reach` and is not among the rows has been deleted or moved. */
  #takeChanges(rows: RestIssue[], reach: number): void {
    const listedRefs = new Set(rows.map(({ number }) => localRef(number)));
    for (const [ref, known] of this.#home) {
      if (typeof known === 'object' && known.updatedAt > reach && !known.isPull && !listedRefs.has(ref))
        this.#stale.add(ref);
    }
    for (const row of rows) {
      this.#options.onRow?.(row);
      const ref = localRef(row.number);
      const known = this.#home.get(ref);
      const isNewer = typeof known !== 'object' || row.updated_at > known.updatedAt;
      const listed = issueFromRest(ref, row, listedLinks(this.#api, row));
      if (isNewer && !hasUnlistedLinks(this.#api, row) && !hasLists(known)) this.#keep(ref, listed);
      else if (isNewer || isInDoubt(known, listed) || hasOtherLinks(known, listed, row)) this.#stale.add(ref);
    }
  }

  async #rereadStale(): Promise<void> {
    const refs = [...this.#stale];
    for (const [ref, found] of await lookUpIssues(this.#api, refs, this.#referrers)) {
      // What its body says about other issues would go with it, so one answer is not enough.
      const hasVanished = typeof found === 'string' && typeof this.#home.get(ref) === 'object';
      this.#keep(ref, hasVanished ? await lookUpOverRest(this.#api, ref) : found);
    }
    for (const ref of refs) this.#stale.delete(ref);
  }

  async #issuesFrom(rows: RestIssue[]): Promise<Issue[]> {
    const known = rows.filter(({ number }) => hasLists(this.#home.get(localRef(number))));
    const links = await readLinks(this.#api, rows, new Set(known.map(({ number }) => number)));
    return rows.flatMap((row) => {
      this.#options.onRow?.(row);
      const native = links.get(row.number);
      return native ? issueFromRest(localRef(row.number), row, native) : [];
    });
  }

  /** An unchanged issue keeps its object, and with it the parse of its body. */
  #keep(ref: Ref, found: Issue | Unreachable, before = this.#home): void {
    const known = before.get(ref);
    this.#home.set(ref, known && isDeepStrictEqual(known, found) ? known : found);
  }
}

/** The listing's counts lag, so a count of none does not undo what the lists have shown. */
function hasLists(known: Issue | Unreachable | undefined): boolean {
  return typeof known === 'object' && !!(known.native.blockedBy?.length || known.native.children?.length);
}

/** Timestamps are whole seconds, so two readings with the same one can differ, and neither is the newer. */
function isInDoubt(known: Issue, listed: Issue): boolean {
  const gist = ({ title, body, state, labels, fields, assignees, isPull, isDraft }: Issue): unknown[] =>
    isPull ? [state, body, isDraft] : [title, body, state, labels.toSorted(), fields, assignees.toSorted()];
  return known.updatedAt === listed.updatedAt && !isDeepStrictEqual(gist(known), gist(listed));
}

/** A link may change, or a hidden blocker close, and leave `updated_at` as it was. */
function hasOtherLinks({ native, isPull }: Issue, listed: Issue, row: RestIssue): boolean {
  const { blockedBy = [], children = [], parent } = native;
  if (isPull) return false;
  return (
    blockedBy.includes(HIDDEN_REF) ||
    blockedBy.length !== (row.issue_dependencies_summary?.total_blocked_by ?? blockedBy.length) ||
    children.length !== (row.sub_issues_summary?.total ?? children.length) ||
    parent !== listed.native.parent
  );
}
