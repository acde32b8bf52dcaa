import type { Reply } from './route.ts';

export interface SeenRequest {
  method: string;
  /** Without the query string. */
  path: string;
  /** `'GET /repos/{owner}/{repo}/issues'`; method and path where no route matched. */
  route: string;
  query: Record<string, string>;
  body: unknown;
  apiVersion?: string;
  /** Undefined without valid credentials. */
  login: string | undefined;
  /** False for GraphQL queries and for making an installation token. */
  isWrite: boolean;
}

/**
 * A string is the route or the path, with or without the method before it.
 * A pattern is tried on `METHOD path` and on the route. An object names fields that must be equal.
 */
export type RequestMatch =
  | string
  | RegExp
  | Partial<Pick<SeenRequest, 'method' | 'path' | 'route' | 'login' | 'isWrite'>>
  | ((request: SeenRequest) => boolean);

export interface Fault {
  /** 0 cuts the connection without an answer. */
  status: number;
  headers?: Record<string, string>;
  body?: unknown;
  /** The write happens, and its reply is lost. */
  afterApplying?: boolean;
  times?: number;
  /** With `afterApplying`: makes the reply out of the true one, in place of `status` and `body`. */
  distort?: (reply: Reply) => Reply;
  /** Half of the body is sent, and then the connection is cut. */
  isCutShort?: boolean;
  /** The connection is left open in place of being cut, and this is called. */
  onStall?: () => void;
}

export function matches(match: RequestMatch, request: SeenRequest): boolean {
  const { method, path, route } = request;
  const spellings = [`${method} ${path}`, route];
  if (typeof match === 'function') return match(request);
  if (typeof match === 'string') return spellings.includes(match) || spellings.includes(`${method} ${match}`);
  if (match instanceof RegExp) return spellings.some((spelling) => spelling.search(match) >= 0);
  return Object.entries(match).every(([field, value]) => request[field as keyof SeenRequest] === value);
}

export class Faults {
  readonly #planned: { match: RequestMatch; fault: Fault; left: number }[] = [];

  /** Asked about each request that no planned fault meets. */
  source: ((request: SeenRequest) => Fault | undefined) | undefined;

  plan(match: RequestMatch, fault: Fault): void {
    this.#planned.push({ match, fault, left: fault.times ?? 1 });
  }

  take(request: SeenRequest): Fault | undefined {
    const planned = this.#planned.find(({ match, left }) => left > 0 && matches(match, request));
    if (planned) planned.left--;
    return planned?.fault ?? this.source?.(request);
  }
}
