import { createHash } from 'node:crypto';
import { GitHubError } from '../state/errors.ts';
import type { Resource } from '../state/limits.ts';
import type { ApiRequest, Reply } from './route.ts';

export function quotaHeaders({ world, caller }: ApiRequest, resource: Resource): Record<string, string> {
  // As on an Enterprise Server whose limits are off.
  if (!world.limits.settings.enabled) return {};
  const { limit, remaining, used, reset } = world.limits.quota(caller, resource);
  return {
    'x-ratelimit-limit': String(limit),
    'x-ratelimit-remaining': String(remaining),
    'x-ratelimit-used': String(used),
    'x-ratelimit-reset': String(reset),
    'x-ratelimit-resource': resource,
  };
}

/** Refuses a REST request that is over the hourly quota or, for a write, over the content limits. */
export function admit({ world, caller }: ApiRequest, isWrite: boolean): void {
  if (world.limits.isExhausted(caller, 'core')) {
    throw new GitHubError(403, `API rate limit exceeded for ${caller.account?.login ?? '127.0.0.1'}.`);
  }
  if (isWrite) world.limits.admitWrite(caller);
}

/** A 304 repeats no `Link` header, so a client must keep the one that came with the page. */
export function withEtag({ headers }: ApiRequest, reply: Reply): Reply {
  if (reply.status !== 200) return reply;
  const tag = `"${createHash('sha1').update(JSON.stringify(reply.body)).digest('hex')}"`;
  const etag = `W/${tag}`;
  if (headers['if-none-match']?.includes(tag)) return { status: 304, headers: { etag } };
  return { ...reply, headers: { ...reply.headers, etag } };
}
