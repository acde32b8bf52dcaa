import { LRUCache } from 'lru-cache';
import type { Probot } from 'probot';
import * as z from 'zod';
import type { Ref } from '../backlog/ref.ts';
import type { Identity } from '../github/accounts.ts';
import { GitHubClient } from '../github/client.ts';
import { GitHubRepository } from '../github/repository.ts';
import { listInstallations, listTargets } from './installations.ts';
import { keyOf, type Target } from './queue.ts';

const MAX_REPOSITORIES = 500;
/** After this a repository is read anew, which picks up link changes whose webhooks were lost. */
const LIFE_MS = 6 * 60 * 60_000;
/** A longer wait goes back to the queue, and frees the slot for another repository. */
const MAX_WAIT_MS = 5000;

/** The repositories that the App has open. Any may be dropped at any moment; it is then read again. */
export class Repositories {
  readonly #probot: Probot;
  readonly #open = new LRUCache<string, { target: Target; repository: GitHubRepository }>({
    max: MAX_REPOSITORIES,
    ttl: LIFE_MS,
  });
  #identity: Identity | undefined;

  constructor(probot: Probot) {
    this.#probot = probot;
  }

  /** Known from the first pass on. */
  get ownLogin(): string | undefined {
    return this.#identity?.login;
  }

  async open(target: Target): Promise<GitHubRepository> {
    const known = this.#open.get(keyOf(target));
    if (known) return known.repository;
    const writesAs = await this.#identify();
    const repository = await GitHubRepository.open(await this.#client(target.installationId), target.repo, {
      writesAs,
    });
    this.#open.set(keyOf(target), { target, repository });
    return repository;
  }

  /** The open repositories whose graphs reach an issue elsewhere. */
  referringTo(ref: Ref): Target[] {
    return [...this.#open.values()].flatMap(({ target, repository }) =>
      repository.refersTo(ref) ? target : [],
    );
  }

  /** Every repository that the App is installed on. One installation's failure does not hide the others. */
  async list(onError: (error: unknown) => void): Promise<Target[]> {
    const targets: Target[] = [];
    for (const id of await listInstallations(await this.#client())) {
      try {
        targets.push(...(await listTargets(await this.#client(id), id)));
      } catch (error) {
        onError(error);
      }
    }
    return targets;
  }

  async #identify(): Promise<Identity> {
    if (!this.#identity) {
      const { slug } = await (await this.#client()).get('/app', z.object({ slug: z.string() }));
      this.#identity = { login: `${slug}[bot]`, actor: 'signalbox' };
    }
    return this.#identity;
  }

  async #client(installationId?: number): Promise<GitHubClient> {
    const { request } = await this.#probot.auth(installationId);
    return new GitHubClient({ request, maxWaitMs: MAX_WAIT_MS });
  }
}
