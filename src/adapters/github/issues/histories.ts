import * as z from 'zod';
import { originalNamedIn } from '../../../core/backlog/duplicates.ts';
import type { Issue } from '../../../core/backlog/issue.ts';
import {
  type Comment,
  commentsMarked,
  type History,
  type HistoryEvent,
} from '../../../core/tracker/history.ts';
import { readMarker } from '../../../core/tracker/marker.ts';
import { isLocal, localRef, type Ref } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import type { Replacements } from '../../../usecases/ports/ports.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { login } from '../client/shapes.ts';
import { type Accounts, WORKFLOW_LOGIN } from './accounts.ts';
import type { Comments } from './comments.ts';
import type { Timeline, TimelineComment, TimelineEvent } from './timeline.ts';
import { readTimelines } from './timeline-graphql.ts';
import { listComments, timelinesOverRest } from './timeline-rest.ts';

const reaction = z.object({ user: login });

/** Reads timelines, and says of each event whose doing it was. */
export class Histories {
  /** What has been traced. An issue that changes is another object. */
  replacements = new WeakMap<Issue, Replacements>();
  readonly #api: RepoApi;
  readonly #accounts: Accounts;
  readonly #comments: Comments;
  #expected = new Map<Ref, Timeline>();

  constructor(api: RepoApi, accounts: Accounts, comments: Comments) {
    this.#api = api;
    this.#accounts = accounts;
    this.#comments = comments;
  }

  async read(issues: Issue[]): Promise<Map<Ref, History>> {
    const histories = new Map<Ref, History>();
    for (const [ref, timeline] of await this.#readTimelines(issues))
      histories.set(ref, await this.#historyOf(ref, timeline));
    return histories;
  }

  /** Reads timelines ahead, each for one use. */
  async expect(refs: Ref[]): Promise<void> {
    this.#expected = await readTimelines(this.#api, refs);
  }

  forgetExpected(): void {
    this.#expected.clear();
  }

  /** `listed` are the comments, if they came with another read. */
  async readComments(pull: number, listed?: TimelineComment[]): Promise<Comment[]> {
    const ref = localRef(pull);
    const { events } = await this.#historyOf(ref, {
      events: listed ?? (await listComments(this.#api, ref)),
      labels: [],
    });
    return events.filter((event) => event.kind === 'comment');
  }

  async hasDeletedComment(pull: number): Promise<boolean> {
    const [timeline] = (await timelinesOverRest(this.#api, [localRef(pull)])).values();
    return (
      timeline?.events.some((each) => each.kind === 'comment_deleted' && this.#mayDismissOurs(each)) ?? false
    );
  }

  async hasReacted(commentId: number): Promise<boolean> {
    const { client, repo } = this.#api;
    const reactions = await unless(
      [404],
      client.getAll(client.rest.reactions.listForIssueComment, { ...repo, comment_id: commentId }, reaction),
    );
    return reactions?.some(({ user }) => this.#accounts.actorOf(user) !== 'other') ?? false;
  }

  async traceReplacements(issues: Issue[]): Promise<Map<Ref, Replacements>> {
    const untraced = issues.filter((issue) => !this.replacements.has(issue));
    const timelines = await this.#readTimelines(untraced);
    for (const issue of untraced) {
      const timeline = timelines.get(issue.ref);
      if (timeline) this.replacements.set(issue, await this.#replacementsIn(issue, timeline));
    }
    return new Map(
      issues.map((issue) => [issue.ref, this.replacements.get(issue) ?? { duplicateOf: [], candidates: [] }]),
    );
  }

  async #readTimelines(issues: Issue[]): Promise<Map<Ref, Timeline>> {
    const refs = issues.map(({ ref }) => ref);
    const known = [...this.#expected].filter(([ref]) => refs.includes(ref));
    const unread = refs.filter((ref) => !this.#expected.delete(ref));
    return new Map([...known, ...(await readTimelines(this.#api, unread))]);
  }

  async #historyOf(ref: Ref, { events: read, labels, bodyEditedAt, editTimes }: Timeline): Promise<History> {
    const events = read.filter((event) => event.kind !== 'comment_deleted' || this.#mayDismissOurs(event));
    const attributed: HistoryEvent[] = [];
    for (const event of [...events, ...this.#comments.missingFrom(ref, events)])
      attributed.push(await this.#attribute(event));
    // A link may have been made through another entry point, whose account shows by its having posted here.
    const posters = new Set(
      attributed.flatMap((event) => (event.kind === 'comment' && event.marker ? event.author : [])),
    );
    events.forEach(({ kind, login: author }, index) => {
      const event = attributed[index];
      const isOwnAccount = posters.has(author) || author === WORKFLOW_LOGIN;
      if (kind === 'linked' && event?.by === 'other' && isOwnAccount) event.by = 'token_owner';
    });
    return { events: attributed, labels, bodyEditedAt, editTimes };
  }

  /** Whether a deletion may be somebody else's, of a comment that Signalbox wrote. */
  #mayDismissOurs({ login: actor, deletedAuthor }: TimelineEvent): boolean {
    const by = this.#accounts.actorOf(actor);
    if (deletedAuthor === undefined) return by === 'other';
    const isOurs = this.#accounts.actorOf(deletedAuthor) !== 'other';
    return isOurs && actor !== deletedAuthor && by !== 'signalbox';
  }

  /** Anyone can type a marker. It counts only from an account that Signalbox may have written as. */
  async #attribute({ login: author, deletedAuthor: _, ...event }: TimelineEvent): Promise<HistoryEvent> {
    const by = this.#accounts.actorOf(author);
    if (event.kind !== 'comment') return { ...event, by, account: author };
    const marker = readMarker(event.body);
    const isOurs = marker !== undefined && (await this.#accounts.speaksForSignalbox(author));
    return { ...event, by, account: author, author, marker: isOurs ? marker : undefined };
  }

  async #replacementsIn(issue: Issue, timeline: Timeline): Promise<Replacements> {
    const duplicateOf = issue.state === 'duplicate' && timeline.duplicateOf ? [timeline.duplicateOf] : [];
    // Comments elsewhere use that repository's numbers, and its people.
    if (!isLocal(issue.ref)) return { duplicateOf, candidates: [] };
    const history = await this.#historyOf(issue.ref, timeline);
    const candidates = commentsMarked(history, 'superseded').flatMap(({ marker }) => marker.refs);
    if (issue.state !== 'duplicate' || duplicateOf.length > 0) return { duplicateOf, candidates };
    const markings: string[] = [];
    for (const event of history.events) {
      if (event.kind !== 'comment' || originalNamedIn([event.body], this.#api.home).length === 0) continue;
      if (await this.#accounts.isTrusted(event.author, [])) markings.push(event.body);
    }
    return { duplicateOf: originalNamedIn(markings, this.#api.home), candidates };
  }
}
