import { InputError } from '../errors.ts';
import { GitHubClient } from './client.ts';
import { newOctokit } from './octokit.ts';

export interface Connection {
  token: string | undefined;
  apiUrl: string | undefined;
  onWait?: (ms: number) => void;
}

/** Long enough for a secondary limit's minute. An hourly limit ends the run instead. */
const MAX_WAIT_MS = 90_000;

export function apiRoot(apiUrl: string | undefined): string {
  const root = apiUrl?.trim().replace(/\/+$/, '') || 'https://api.github.com';
  if (!/^https?:\/\//i.test(root) || !URL.canParse(root)) {
    throw new InputError('GITHUB_API_URL is not a URL. Write it like https://github.example.com/api/v3.');
  }
  // Fetch would refuse it, with the password in its message.
  const { username, password } = new URL(root);
  if (username || password)
    throw new InputError('GITHUB_API_URL holds a name or password. Leave that out, and set GITHUB_TOKEN.');
  return root;
}

export function connect({ token, apiUrl, onWait }: Connection): GitHubClient {
  // Fetch would refuse such a header, with the token in its message.
  if (token && !/^[\x21-\x7e]+$/.test(token)) {
    throw new InputError('The token has a space or another stray character in it. Copy it again.');
  }
  const { request } = newOctokit(apiRoot(apiUrl), token);
  return new GitHubClient({ request, isAnonymous: !token, maxWaitMs: MAX_WAIT_MS, onWait });
}
