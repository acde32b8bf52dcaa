import * as z from 'zod';
import { localRef } from '../../core/tracker/ref.ts';
import { hasStatus, IssueUnavailable, RemoteError, unless } from '../../lib/errors.ts';
import { issueParams, type RepoApi } from './client/repo-api.ts';

const issue = z.object({ locked: z.boolean().default(false) });

/**
 * Tells a write that came too late for its issue from one that was refused. The status alone does not:
 * GitHub also answers 404 and 403 to those who lack the right.
 */
export async function explainRefusal(
  api: RepoApi,
  number: number | undefined,
  error: unknown,
): Promise<unknown> {
  if (hasStatus(error, 410)) return new IssueUnavailable('gone');
  // An issue takes no more after 2,500 comments.
  if (hasStatus(error, 403) && /commenting is disabled/i.test(String(error)))
    return new IssueUnavailable('locked');
  if (number === undefined || !hasStatus(error, 403, 404)) return error;
  const { client, repo, home } = api;
  if (hasStatus(error, 403) && !/\blocked\b/i.test(String(error))) return error;
  const found = await unless(
    [404, 410],
    client.get(client.rest.issues.get, issueParams(api, localRef(number)), issue, { isCached: false }),
  );
  if (found) return found.locked && hasStatus(error, 403) ? new IssueUnavailable('locked') : error;
  if (await unless([404], client.get(client.rest.repos.get, repo, z.object({}), { isCached: false })))
    return new IssueUnavailable('gone');
  return new RemoteError(`${home.repo} can no longer be read.`, { status: 404, isFatal: true });
}
