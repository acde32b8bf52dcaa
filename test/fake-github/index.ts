import { createRepo, type RepoOptions } from './changes/repos.ts';
import { type FakeRepo, repoHandle } from './handles/repo.ts';
import { Api, type LoggedRequest } from './http/api.ts';
import type { Fault, RequestMatch, SeenRequest } from './http/faults.ts';
import type { Hold } from './http/holds.ts';
import { listenOnLoopback, serve, stop } from './http/server.ts';
import { freezeSummaries } from './json/issues.ts';
import { APP, appKeys } from './state/app.ts';
import type { LimitSettings } from './state/limits.ts';
import type { Permissions } from './state/model.ts';
import { World } from './state/world.ts';

export type { Person } from './handles/person.ts';
export type { CheckView, IssueView } from './handles/repo.ts';
export { GitHubError } from './state/errors.ts';
export type { Annotation, Conclusion, Permissions, Role } from './state/model.ts';
export type { Delivery } from './state/webhooks.ts';
export type { FakeRepo, Fault, Hold, LoggedRequest, RepoOptions, RequestMatch, SeenRequest };

export interface GitHubOptions {
  /** False: the endpoint gives 404. */
  graphql?: boolean;
  /** False: an older Enterprise Server, with no dependencies or sub-issues. */
  nativeLinks?: boolean;
  /** False: traffic is not held against GitHub's schemas. */
  conformance?: boolean;
  /** True: `PATCH` of a ref with `force: false` checks fast-forward on every ref, not on branches alone. */
  fastForwardEverywhere?: boolean;
  /** False turns the rate limits off; an object changes single limits. */
  limits?: false | Partial<LimitSettings>;
  /** Overrides some of the App's permissions; `'none'` removes one. */
  appPermissions?: Permissions;
}

export type FakeGitHub = Awaited<ReturnType<typeof startGitHub>>;

/** Starts a stateful fake GitHub on loopback. */
export async function startGitHub(options: GitHubOptions = {}) {
  const {
    graphql = true,
    nativeLinks = true,
    conformance = true,
    fastForwardEverywhere = false,
    limits = {},
  } = options;
  const { server, url } = await listenOnLoopback();
  const world = new World(
    url,
    { graphql, nativeLinks, conformance, fastForwardEverywhere },
    options.appPermissions,
  );
  const api = new Api(world);
  world.limits.set(limits || { enabled: false });
  serve(server, world, api);

  return {
    url,
    clock: world.clock,
    limits: world.limits,
    habits: world.habits,
    webhooks: world.webhooks,
    /** Traffic that GitHub's schemas do not allow, or that the fake cannot answer faithfully. */
    violations: world.violations,
    requests: api.requests,

    get appEnv() {
      return {
        APP_ID: String(APP.id),
        PRIVATE_KEY: appKeys().privateKey,
        WEBHOOK_SECRET: APP.webhookSecret,
        GITHUB_API_URL: url,
      };
    },

    createRepo: (fullName: string, repoOptions: RepoOptions = {}): FakeRepo =>
      repoHandle(world, createRepo(world, fullName, repoOptions)),

    /**
     * The token of `github-actions[bot]` writes everything everywhere, unless it is confined as a workflow's
     * is: to `repo`, and to exactly `permissions` and metadata.
     */
    tokenFor: (
      login: string,
      { repo, permissions }: { repo?: string; permissions?: Permissions } = {},
    ): string => api.credentials.tokenFor(login, repo, permissions),

    /** The dependency and sub-issue summaries stay as they are until the returned function is called. */
    lagSummaries(): () => void {
      for (const issue of world.issuesById.values()) freezeSummaries(issue);
      return () => {
        for (const issue of world.issuesById.values()) issue.counted = undefined;
      };
    },

    expireInstallationTokens: (): void => api.credentials.expireInstallationTokens(),

    /** Attempted writes, the refused ones included. */
    writes: (): LoggedRequest[] => api.requests.filter((request) => request.isWrite),

    clearRequests(): void {
      api.requests.length = 0;
    },

    failNext: (match: RequestMatch, fault: Fault): void => api.faults.plan(match, fault),

    /** Lets `source` choose a fault for each request, or none. Without one, that ends. */
    failBy(source?: (request: SeenRequest) => Fault | undefined): void {
      api.faults.source = source;
    },

    /** Keeps the next such request waiting, before it has any effect. */
    holdNext: (match: RequestMatch): Hold => api.holds.plan(match),

    async close(): Promise<void> {
      world.webhooks.disconnect();
      await stop(server);
      for (const repo of world.repos.values()) repo.bare?.remove();
    },
  };
}
