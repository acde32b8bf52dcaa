import type { IncomingHttpHeaders } from 'node:http';
import { syncFromGit } from '../changes/real-git.ts';
import { ROUTES } from '../rest/index.ts';
import { GitHubError, notFound } from '../state/errors.ts';
import type { Caller } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { Credentials } from './credentials.ts';
import { type Fault, Faults, type SeenRequest } from './faults.ts';
import { Holds } from './holds.ts';
import { admit, quotaHeaders, withEtag } from './metering.ts';
import { requirePermission } from './permissions.ts';
import { repoRefusal, withRepoName } from './repo-gate.ts';
import { type ApiRequest, type Reply, routeMatcher } from './route.ts';

export interface RawRequest {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  text: string;
}

export interface LoggedRequest extends SeenRequest {
  status: number;
}

const GRAPHQL = 'POST /graphql';
const matchRoute = routeMatcher(Object.keys(ROUTES));
const isAppRoute = (route: string) => /^\w+ \/app(\/|$)/.test(route) || route.endsWith('}/installation');

const isMutation = (body: unknown) => /^\s*mutation\b/.test(Object(body).query);

function orRefusal<T>(attempt: () => T): T | GitHubError {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof GitHubError) return error;
    throw error;
  }
}

const asReply = (outcome: Reply | GitHubError): Reply => ({
  status: outcome.status,
  body: outcome.body,
  headers: outcome.headers,
});

function faultReply(fault: Fault, genuine: Reply | undefined): Reply {
  const { status, headers, distort, isCutShort, onStall } = fault;
  const body = fault.body ?? new GitHubError(status, status >= 500 ? 'Server Error' : 'Injected fault').body;
  return { ...(distort && genuine ? distort(genuine) : { status, headers, body }), isCutShort, onStall };
}

function parseJson(text: string): unknown {
  try {
    return text === '' ? undefined : JSON.parse(text);
  } catch {
    throw new GitHubError(400, 'Problems parsing JSON');
  }
}

function answerRest(request: ApiRequest, { route, method, isWrite }: SeenRequest): Reply {
  const { world, caller } = request;
  const handler = ROUTES[route];
  if (!handler) throw notFound();
  if (isAppRoute(route) !== (caller.kind === 'app')) {
    throw new GitHubError(
      401,
      isAppRoute(route) ? 'A JSON web token could not be decoded' : 'Bad credentials',
    );
  }
  if (caller.kind === 'app' || route === 'GET /rate_limit') return handler(request);
  admit(request, isWrite);
  const answer = asReply(
    orRefusal(() => {
      requirePermission(request, route);
      return handler(request);
    }),
  );
  const reply = method === 'GET' ? withEtag(request, answer) : answer;
  if (reply.status !== 304) world.limits.spend(caller, 'core');
  return reply;
}

async function answer(request: ApiRequest, seen: SeenRequest): Promise<Reply> {
  for (const repo of request.world.repos.values()) syncFromGit(request.world, repo);
  if (seen.route !== GRAPHQL) return asReply(orRefusal(() => answerRest(request, seen)));
  if (!request.world.features.graphql) return asReply(notFound());
  // Loaded on first use, like the conformance check, so that starting stays quick.
  const { answerGraphql } = await import('../graphql/endpoint.ts');
  return asReply(orRefusal(() => answerGraphql(request)));
}

/** Takes a request through credentials, faults, limits, its route, the conformance check and the log. */
export class Api {
  readonly requests: LoggedRequest[] = [];
  readonly faults = new Faults();
  readonly holds = new Holds();
  readonly credentials: Credentials;
  readonly #world: World;

  constructor(world: World) {
    this.#world = world;
    this.credentials = new Credentials(world);
  }

  async handle({ method, url: asked, headers, text }: RawRequest): Promise<Reply> {
    const world = this.#world;
    const url = withRepoName(world, asked);
    const { credentials } = this;
    const identity = orRefusal(() => credentials.identify(headers.authorization));
    const parsed = orRefusal(() => parseJson(text));
    const caller: Caller = identity instanceof GitHubError ? { kind: 'anonymous' } : identity;
    const body = parsed instanceof GitHubError ? text : parsed;
    const refusal = [identity, parsed].find((outcome) => outcome instanceof GitHubError);

    const match = matchRoute(method, url.pathname);
    const route = match?.route ?? `${method} ${url.pathname}`;
    const request = { world, credentials, caller, url, headers, params: match?.params ?? {}, body };
    const seen: SeenRequest = {
      method,
      path: url.pathname,
      route,
      query: Object.fromEntries(url.searchParams),
      body,
      apiVersion: headers['x-github-api-version']?.toString(),
      login: caller.account?.login,
      isWrite: route === GRAPHQL ? isMutation(body) : method !== 'GET' && !route.endsWith('/access_tokens'),
    };

    await this.holds.take(seen);
    const fault = this.faults.take(seen);
    const gate = refusal ? undefined : repoRefusal(request, seen);
    let genuine: Reply | undefined;
    if (gate) genuine = asReply(gate);
    else if (!fault || fault.afterApplying)
      genuine = refusal ? asReply(refusal) : await answer(request, seen);
    const reply = fault ? faultReply(fault, genuine) : (genuine as Reply);
    this.requests.push({ ...seen, status: reply.status });

    if (world.features.conformance && route !== GRAPHQL) {
      const { restViolations } = await import('../conformance/rest.ts');
      // GitHub's description lists these refusals on some routes only.
      world.violations.push(...restViolations(seen, gate ? undefined : genuine, match !== undefined));
    }
    const quota = quotaHeaders(request, route === GRAPHQL ? 'graphql' : 'core');
    return { ...reply, headers: { ...quota, ...reply.headers } };
  }
}
