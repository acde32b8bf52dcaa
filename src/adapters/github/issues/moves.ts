import * as z from 'zod';
import { compareRefs, isLocal, type Ref } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import { issueParams, type RepoApi, readOtherRepo, refAt } from '../client/repo-api.ts';

/** Each number costs a request, and anyone can write a hundred that never were issues. */
const MAX_ASKED_IN_VAIN = 20;

const address = z.object({ url: z.string() });

/** Where transferred issues went. GraphQL does not find their old numbers, and REST redirects from them. */
export class Moves {
  /** Undefined for one that was deleted, never was, or went where it may not be shown. */
  known = new Map<Ref, Ref | undefined>();
  readonly #api: RepoApi;

  constructor(api: RepoApi) {
    this.#api = api;
  }

  forget(refs: Iterable<Ref> | 'all'): void {
    if (refs === 'all') this.known.clear();
    else for (const ref of refs) this.known.delete(ref);
  }

  async trace(missing: Ref[]): Promise<Map<Ref, Ref>> {
    const moves = new Map<Ref, Ref>();
    let inVain = 0;
    // Numbers that were never given out come last.
    for (const ref of missing.toSorted(compareRefs)) {
      if (!this.known.has(ref) && inVain < MAX_ASKED_IN_VAIN) this.known.set(ref, await this.#ask(ref));
      const to = this.known.get(ref);
      if (to) moves.set(ref, to);
      else inVain++;
    }
    return moves;
  }

  async #ask(ref: Ref): Promise<Ref | undefined> {
    const api = this.#api;
    const row = await unless([403, 404, 410, 451], api.client.getTransferred(issueParams(api, ref), address));
    const to = row && refAt(api, row.url);
    if (!to || to === ref) return undefined;
    if (isLocal(to)) return to;
    api.dependsOnPosting = true;
    if (!api.isPosting) return to;
    // Even the name of a private repository must not be posted in a public one.
    return (await readOtherRepo(api, to)) && to;
  }
}
