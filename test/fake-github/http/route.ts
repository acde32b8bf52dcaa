import type { IncomingHttpHeaders } from 'node:http';
import type { Caller } from '../state/model.ts';
import type { World } from '../state/world.ts';
import type { Credentials } from './credentials.ts';

export interface ApiRequest {
  world: World;
  credentials: Credentials;
  caller: Caller;
  url: URL;
  headers: IncomingHttpHeaders;
  params: Record<string, string>;
  body: unknown;
}

export interface Reply {
  status: number;
  /** A Buffer goes out as it is, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  /** These two come from a fault. */
  isCutShort?: boolean;
  onStall?: () => void;
}

export type Handler = (request: ApiRequest) => Reply;

/** Keyed as GitHub's OpenAPI description spells them: `'GET /repos/{owner}/{repo}'`. */
export type Routes = Record<string, Handler>;

export interface RouteMatch {
  route: string;
  params: Record<string, string>;
}

export const ok = (body: unknown): Reply => ({ status: 200, body });
export const created = (body: unknown): Reply => ({ status: 201, body });

/** These may hold slashes. */
const WITH_SLASHES = ['ref', 'basehead', 'tree_sha'];

function compile(route: string): RegExp {
  const source = route.replace(/\/\{(\w+)}/g, (_, name: string) => {
    if (/_(number|id)$/.test(name)) return `/(?<${name}>\\d+)`;
    // The root directory and the list of all refs are asked for by leaving the last part out.
    if (name === 'path' || route.endsWith(`/matching-refs/{${name}}`)) return `(?:/|$)(?<${name}>.*)`;
    return `/(?<${name}>${WITH_SLASHES.includes(name) ? '.+' : '[^/]+'})`;
  });
  return new RegExp(`^${source}$`);
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function routeMatcher(routes: string[]): (method: string, path: string) => RouteMatch | undefined {
  const patterns = routes.map((route) => ({ route, pattern: compile(route) }));
  return (method, path) => {
    const line = `${method} ${path}`;
    for (const { route, pattern } of patterns) {
      const match = pattern.exec(line);
      if (!match) continue;
      const params = Object.entries(match.groups ?? {}).map(([name, value]) => [name, decode(value)]);
      return { route, params: Object.fromEntries(params) };
    }
    return undefined;
  };
}
