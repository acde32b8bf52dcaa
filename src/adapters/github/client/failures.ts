import * as z from 'zod';
import { Archived, hasStatus, messageOf, RemoteError } from '../../../lib/errors.ts';
import { count, shorten } from '../../../lib/text/words.ts';

export type Headers = Record<string, string | number | undefined>;

export interface Reply {
  status: number;
  headers: Headers;
  data: unknown;
}

/** The status of a request that got no answer. */
const NO_ANSWER = 0;
const DEFAULT_WAIT_MS = 60_000;
const CREDENTIAL = /\b(?:gh[pousr]_|github_pat_|eyJ)[\w.-]+|(?<=\b(?:bearer|token) )[\w.-]{20,}/gi;

const details = z.object({
  errors: z.array(
    z.union([
      z.string(),
      z.object({ message: z.string() }).transform(({ message }) => message),
      z.object({ field: z.string(), code: z.string() }).transform(({ field, code }) => `${field}: ${code}`),
    ]),
  ),
});

/** A server's words, fit for a log. A proxy may repeat the request's headers in them. */
export function quote(text: string): string {
  return shorten(text.replace(CREDENTIAL, '***'), 200);
}

/** The request may or may not have taken effect, and may work if repeated. */
export function isTransient(error: unknown): boolean {
  return hasStatus(error, NO_ANSWER, 408, 500, 502, 503, 504);
}

/** A query that GitHub will not answer at this size. Unless GitHub says so, it may also be a passing fault. */
export class TooHeavy extends RemoteError {
  readonly isCertain: boolean;

  constructor(message: string, isCertain: boolean) {
    super(message, { status: 502 });
    this.isCertain = isCertain;
  }
}

/** How a query fails when it outlasts GitHub's ten seconds. */
export function mayBeTimeout(error: unknown): boolean {
  return hasStatus(error, NO_ANSWER, 502, 504);
}

export function noAnswer(request: string, origin: string, error: unknown): RemoteError {
  return new RemoteError(
    `${request} got no answer from ${origin} (${quote(messageOf(error))}). Check the network and GITHUB_API_URL.`,
    { status: NO_ANSWER },
  );
}

/** Such a reply says nothing, whatever its status. A proxy's 404 must not read as "there is none". */
export function faultInBody(
  request: string,
  { status, headers, data }: Reply,
  isWrite: boolean,
): RemoteError | undefined {
  const type = String(headers['content-type']);
  // Octokit hands over as text what it could not read to the end.
  if (type.includes('json') && typeof data === 'string' && [200, 201, 403].includes(status))
    return new RemoteError(`The answer to ${request} broke off.`, { status: NO_ANSWER });
  // A read's schema refuses a page by itself, and GraphQL's absence is made up for by REST.
  const isMisleading = status < 300 ? isWrite : [403, 404, 409, 410, 422].includes(status);
  if (!type.includes('html') || !isMisleading || 'retry-after' in headers) return undefined;
  if (status === 404 && request.endsWith('/graphql')) return undefined;
  return new RemoteError(
    `The answer to ${request} is not what GitHub sends (a web page with status ${status}). Check GITHUB_API_URL.`,
    { status: 502 },
  );
}

export function isArchivedMessage(message: string): boolean {
  return /^Repository was archived/i.test(message);
}

export function refusesVersion({ status, data }: Reply): boolean {
  return (status === 400 || status === 410) && /api[- ]version/i.test(JSON.stringify(data ?? ''));
}

export function failureOf(request: string, { status, headers, data }: Reply, now: number): RemoteError {
  const said = quote(String((data as { message?: unknown } | undefined)?.message ?? ''));
  if (status === 401) {
    const variable = request.includes(' /api/') ? 'GH_ENTERPRISE_TOKEN' : 'GITHUB_TOKEN';
    return new RemoteError(
      `GitHub refused the token (${said}). Set ${variable} to a valid one, or run gh auth login.`,
      {
        status,
        isFatal: true,
      },
    );
  }
  const isLimited = 'retry-after' in headers || isSpent(headers) || /rate limit|abuse detection/i.test(said);
  if (status === 429 || (status === 403 && isLimited)) return rateLimited(headers, now);
  // The limit on creating content has also been seen as a failed validation.
  if (status === 422 && JSON.stringify(data).includes('submitted too quickly'))
    return rateLimited(headers, now);
  if (status === 403 && isArchivedMessage(said)) return new Archived();
  // The message of a 422 is only "Validation Failed".
  const reasons = details.safeParse(data).data?.errors.join('; ');
  const why = `${said ? `: ${said.replace(/\.$/, '')}` : ''}${reasons ? ` (${quote(reasons)})` : ''}`;
  return new RemoteError(
    `${request} failed with ${status}${why}.${status === 403 ? fixForRefusal(headers) : ''}`,
    { status },
  );
}

function fixForRefusal(headers: Headers): string {
  // Sets of permissions, any one of which will do.
  const accepted = String(headers['x-accepted-github-permissions'] ?? '').replace(/;\s*/g, ' or ');
  return `${accepted && ` It takes ${quote(accepted)}.`} Check the permissions with signalbox doctor.`;
}

export function rateLimited(headers: Headers, now: number): RemoteError {
  const retryInMs = waitAskedFor(headers, now);
  const wait = count(Math.ceil(retryInMs / 60_000), 'minute');
  const anonymous =
    Number(headers['x-ratelimit-limit']) === 60 ? ', or set GITHUB_TOKEN for a higher limit' : '';
  return new RemoteError(`GitHub's rate limit is reached. Try again in ${wait}${anonymous}.`, {
    status: 429,
    isFatal: true,
    retryInMs,
  });
}

function isSpent(headers: Headers): boolean {
  return String(headers['x-ratelimit-remaining']) === '0';
}

function waitAskedFor(headers: Headers, now: number): number {
  const seconds = Number(headers['retry-after']);
  if (seconds >= 0) return seconds * 1000;
  const reset = Number(headers['x-ratelimit-reset']) * 1000;
  return isSpent(headers) && reset > 0 ? Math.max(reset - now, 0) + 1000 : DEFAULT_WAIT_MS;
}
