import { readMarker } from '../../../core/tracker/marker.ts';
import { localRef, type Ref } from '../../../core/tracker/ref.ts';
import { hasStatus, unless } from '../../../lib/errors.ts';
import { issueParams, type RepoApi } from '../client/repo-api.ts';
import type { Accounts } from './accounts.ts';
import type { TimelineComment, TimelineEvent } from './timeline.ts';
import { listComments, restComment } from './timeline-rest.ts';

const MAX_READ_LAG_MS = 2 * 60_000;
/** Covers a write's timeout and the rounding of timestamps. */
const LOST_REPLY_WINDOW_MS = 35_000;

/** Writes comments, and remembers them until reads have caught up, so that none is posted twice. */
export class Comments {
  readonly #api: RepoApi;
  readonly #accounts: Accounts;
  readonly #unconfirmed = new Map<number, { ref: Ref; comment: TimelineComment }>();

  constructor(api: RepoApi, accounts: Accounts) {
    this.#api = api;
    this.#accounts = accounts;
  }

  async create(number: number, body: string): Promise<void> {
    const { client } = this.#api;
    const ref = localRef(number);
    const since = client.now() - LOST_REPLY_WINDOW_MS;
    let wasInDoubt = false;
    const findIt = async (): Promise<TimelineComment | undefined> => {
      wasInDoubt = true;
      return (await listComments(this.#api, ref)).find(
        (each) =>
          each.at >= since && each.body.trim() === body && this.#accounts.actorOf(each.login) !== 'other',
      );
    };
    const comment = await client.create(
      client.rest.issues.createComment,
      { ...issueParams(this.#api, ref), body },
      restComment,
      findIt,
    );
    this.#unconfirmed.set(comment.id, { ref, comment });
    // The read that did not find the first try may have lagged.
    if (this.#accounts.mayRace || wasInDoubt) await this.#dropIfDuplicate(number, comment, since);
  }

  /** Of two runs that post the same thing at once, the later hands its text to the earlier and withdraws. */
  async #dropIfDuplicate(number: number, ours: TimelineComment, since: number): Promise<void> {
    const subject = subjectOf(ours.body);
    const duplicate = (await listComments(this.#api, localRef(number))).find(
      ({ id, at, login, body }) =>
        id < ours.id && at >= since && login === ours.login && subjectOf(body) === subject,
    );
    if (!duplicate) return;
    if (duplicate.body !== ours.body) await unless([404], this.#edit(duplicate.id, ours.body));
    await this.delete(ours.id);
  }

  async update(number: number, id: number, body: string): Promise<void> {
    try {
      await this.#edit(id, body);
      const remembered = this.#unconfirmed.get(id);
      if (remembered) remembered.comment = { ...remembered.comment, body };
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      this.#unconfirmed.delete(id);
      await this.create(number, body);
    }
  }

  async delete(id: number): Promise<void> {
    const { client, repo } = this.#api;
    await unless([404], client.write(client.rest.issues.deleteComment, { ...repo, comment_id: id }));
    this.#unconfirmed.delete(id);
  }

  /** Our comments on an issue that a timeline just read does not show yet. */
  missingFrom(ref: Ref, events: readonly TimelineEvent[]): TimelineComment[] {
    const now = this.#api.client.now();
    for (const event of events) if (event.kind === 'comment') this.#unconfirmed.delete(event.id);
    for (const [id, { comment }] of this.#unconfirmed) {
      if (now - comment.at > MAX_READ_LAG_MS) this.#unconfirmed.delete(id);
    }
    return [...this.#unconfirmed.values()].flatMap((each) => (each.ref === ref ? each.comment : []));
  }

  #edit(id: number, body: string): Promise<void> {
    const { client, repo } = this.#api;
    return client.write(client.rest.issues.updateComment, { ...repo, comment_id: id, body });
  }
}

/** Comments with the same subject are one too many. */
function subjectOf(body: string): string {
  const marker = readMarker(body);
  if (marker?.kind === 'answer') return `answer ${marker.to}`;
  return marker?.kind === 'standing' || marker?.kind === 'check' ? marker.kind : body;
}
