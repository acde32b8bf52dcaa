import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import type { GitHubClient } from '../../adapters/github/client/client.ts';
import { repoParams } from '../../adapters/github/client/repo-api.ts';
import { timestamp } from '../../adapters/github/client/shapes.ts';
import type { Identity } from '../../adapters/github/issues/accounts.ts';
import { GitHubRepository } from '../../adapters/github/repository.ts';
import type { RepoLock } from '../../adapters/queue/queue.ts';
import {
  agrees,
  describedRepository,
  isWithin,
  type Scope,
  type Target,
  targetOf,
} from '../../adapters/queue/target.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { unless } from '../../lib/errors.ts';
import { atMost } from './cache-limit.ts';
import type { Clients, RequestHooks } from './clients.ts';

/** After this a repository is read anew, which picks up link changes whose webhooks were lost. */
const LIFE_MS = 6 * 60 * 60_000;
/** What a repository costs with no issues, counted in issues. */
const OVERHEAD = 50;

const installation = z.object({ created_at: timestamp });
const listedInstallation = z.object({ id: z.number(), suspended_at: z.string().nullish() });

interface OpenRepository {
  /** As GitHub described it when it was opened. */
  target: Target;
  repository: GitHubRepository;
  client: GitHubClient;
  /** That of the pass under way. */
  current: { hooks: RequestHooks };
  /** Until GitHub confirms the description, nothing may be decided from what was read under it. */
  isInDoubt: boolean;
}

export interface OpenOptions {
  isSweep: boolean;
  missed: RepoLock['missed'];
  hooks: RequestHooks;
}

/** The repositories that the App has open. Any may be dropped at any moment; it is then read again. */
export class Repositories {
  readonly #clients: Clients;
  readonly #open: LRUCache<number, OpenRepository>;
  readonly #installedAt = new LRUCache<number, number, string>({
    ...atMost(15_000),
    fetchMethod: async (_id, _stale, { context: repo }) => {
      const app = this.#clients.forApp();
      return (await app.get(app.rest.apps.getRepoInstallation, repoParams(repo), installation)).created_at;
    },
  });
  #identity: Identity | undefined;

  constructor(clients: Clients, maxIssues: number) {
    this.#clients = clients;
    this.#open = new LRUCache({
      maxSize: maxIssues,
      // One that is larger than the whole cache is kept alone: reading it for every event would cost more.
      sizeCalculation: ({ repository }) => Math.min(repository.size + OVERHEAD, maxIssues),
      ttl: LIFE_MS,
      ttlAutopurge: true,
    });
  }

  /** Known from the first pass on. */
  get ownLogin(): string | undefined {
    return this.#identity?.login;
  }

  get cached(): { repositories: number; issues: number } {
    const issues = [...this.#open.values()].reduce((sum, { repository }) => sum + repository.size, 0);
    return { repositories: this.#open.size, issues };
  }

  /** Undefined if it is archived, deleted or out of the installation's reach. */
  async open(told: Target, { isSweep, missed, hooks }: OpenOptions): Promise<GitHubRepository | undefined> {
    const { repositoryId: id, installationId } = told;
    const kept = this.#open.get(id);
    const known = missed !== 'unknown' && kept?.target.installationId === installationId ? kept : undefined;
    const behind = missed === 'unknown' ? undefined : missed;
    const current = known?.current ?? { hooks };
    current.hooks = hooks;
    if (behind) known?.repository.invalidate(behind);
    if (known) {
      known.isInDoubt ||= isSweep || behind?.isSweep || !agrees(known.target, told);
      if (!known.isInDoubt) return known.repository;
    } else this.#open.delete(id);

    // A webhook can be late or lost, so only GitHub can say what the repository is called and who can see it.
    const client = known?.client ?? this.#clients.forInstallation(installationId, () => current.hooks);
    const target = await describe(client, told, known?.target.repo);
    if (known && target && agrees(known.target, target)) {
      known.isInDoubt = false;
      return known.repository;
    }
    this.#open.delete(id);
    if (!target) return undefined;
    const repository = await GitHubRepository.open(client, target.repo, { writesAs: await this.#identify() });
    this.#open.set(id, { target, repository, client, current, isInDoubt: false });
    return repository;
  }

  /** After a pass, which may have made it larger. */
  updateSize(repositoryId: number): void {
    const open = this.#open.peek(repositoryId);
    // The cache weighs only a value that is new to it.
    if (open) this.#open.set(repositoryId, { ...open }, { noUpdateTTL: true });
  }

  forget(scope: Scope): void {
    for (const [id, { target }] of [...this.#open.entries()])
      if (isWithin(target, scope)) this.#open.delete(id);
    if (scope.repositoryId === undefined) this.#clients.forget(scope.installationId);
  }

  /** Each entry's purge timer would keep a stopped App in memory. */
  close(): void {
    this.#open.clear();
  }

  /** The open repositories whose graphs reach an issue elsewhere. */
  referringTo(ref: Ref): Target[] {
    return [...this.#open.values()].flatMap(({ target, repository }) =>
      repository.refersTo(ref) ? target : [],
    );
  }

  async listInstallations(): Promise<number[]> {
    await this.#identify();
    const app = this.#clients.forApp();
    const all = await app.getAll(app.rest.apps.listInstallations, {}, listedInstallation, {
      isCached: false,
    });
    return all.flatMap(({ id, suspended_at: suspendedAt }) => (suspendedAt ? [] : id));
  }

  /** The repositories of one installation that have a backlog to keep. */
  async listTargets(installationId: number): Promise<Target[]> {
    const client = this.#clients.forInstallation(installationId);
    const list = client.rest.apps.listReposAccessibleToInstallation;
    const all = await client.getAll(list, {}, describedRepository, { isCached: false });
    return all.flatMap((each) => (each.has_issues && !each.archived ? targetOf(installationId, each) : []));
  }

  /** When the App was installed on the repository's owner. */
  installedAt({ installationId, repo }: Target): Promise<number> {
    return this.#installedAt.forceFetch(installationId, { context: repo });
  }

  async #identify(): Promise<Identity> {
    if (!this.#identity) {
      const app = this.#clients.forApp();
      const { slug } = await app.get(app.rest.apps.getAuthenticated, {}, z.object({ slug: z.string() }));
      this.#identity = { login: `${slug}[bot]`, actor: 'signalbox' };
    }
    return this.#identity;
  }
}

/** A former name leads to the repository only until another one takes it. */
async function describe(
  client: GitHubClient,
  told: Target,
  knownAs = told.repo,
): Promise<Target | undefined> {
  for (const name of new Set([told.repo, knownAs])) {
    const found = await unless(
      [404, 451],
      client.get(client.rest.repos.get, repoParams(name), describedRepository),
    );
    if (found?.id === told.repositoryId)
      return found.archived ? undefined : targetOf(told.installationId, found);
  }
  return undefined;
}
