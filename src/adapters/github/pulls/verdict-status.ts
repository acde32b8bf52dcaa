import { CHECK_NAME } from '../../../core/effects/effects.ts';
import { hasStatus } from '../../../lib/errors.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { RepoApi } from '../client/repo-api.ts';

/** Not the check's own name: where a check and a status share one, a rule waits for both. */
export const STATUS_NAME = `${CHECK_NAME} verdict`;
const MAX_DESCRIPTION = 140;

export interface CommitStatus {
  context: string;
  state: string;
}

interface Outcome {
  commit: string;
  conclusion: string;
  title: string;
}

/** The check's verdict as a commit status, since GitHub can lose sight of a check that a workflow's token made. */
export class VerdictStatus {
  readonly #api: RepoApi;
  readonly #url: string | undefined;
  /** By commit, the checks whose status is missing or says otherwise. */
  readonly #behind = new Map<string, Outcome>();
  #isRefused = false;

  constructor(api: RepoApi, url: string | undefined) {
    this.#api = api;
    this.#url = url;
  }

  /** The token lacks `statuses: write`, which only an attempt shows. */
  get isRefused(): boolean {
    return this.#isRefused;
  }

  compare(check: Outcome, statuses: CommitStatus[]): void {
    const own = statuses.find(({ context }) => context.toLowerCase() === STATUS_NAME.toLowerCase());
    if (own?.state === stateOf(check)) this.#behind.delete(check.commit);
    else this.#behind.set(check.commit, check);
  }

  /** Posts the statuses that `compare` found behind their checks, and returns their commits. */
  async catchUp(): Promise<string[]> {
    const posted: string[] = [];
    for (const check of [...this.#behind.values()]) if (await this.post(check)) posted.push(check.commit);
    return posted;
  }

  /** Safe to repeat, since only the newest status of a name counts. */
  async post(check: Outcome): Promise<boolean> {
    if (this.#isRefused) return false;
    const { client, repo } = this.#api;
    this.#behind.delete(check.commit);
    try {
      await client.write(client.rest.repos.createCommitStatus, {
        ...repo,
        sha: check.commit,
        context: STATUS_NAME,
        state: stateOf(check),
        description: shorten(check.title, MAX_DESCRIPTION),
        target_url: this.#url,
      });
      return true;
    } catch (error) {
      if (!hasStatus(error, 403, 404)) throw error;
      this.#isRefused = true;
      return false;
    }
  }
}

/** A status cannot be neutral, and GitHub lets a neutral check pass. */
function stateOf({ conclusion }: Outcome): 'success' | 'failure' | 'pending' {
  if (conclusion === 'pending') return conclusion;
  return conclusion === 'success' || conclusion === 'neutral' ? 'success' : 'failure';
}
