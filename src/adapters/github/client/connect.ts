import { InputError } from '../../../lib/errors.ts';
import { GitHubClient } from './client.ts';
import { apiRoot } from './hosts.ts';
import { newOctokit } from './octokit.ts';

export interface Connection {
  token: string | undefined;
  apiUrl: string | undefined;
  onWait?: (ms: number) => void;
  isInteractive?: boolean;
}

/** Long enough for a secondary limit's minute. An hourly limit ends the run instead. */
const MAX_WAIT_MS = 90_000;

export function connect({ token, apiUrl, onWait, isInteractive }: Connection): GitHubClient {
  // Fetch would refuse such a header, with the token in its message.
  if (token && !/^[\x21-\x7e]+$/.test(token)) {
    throw new InputError('The token has a space or another stray character in it. Copy it again.');
  }
  const { request } = newOctokit(apiRoot(apiUrl), token);
  return new GitHubClient({ request, isAnonymous: !token, maxWaitMs: MAX_WAIT_MS, onWait, isInteractive });
}
