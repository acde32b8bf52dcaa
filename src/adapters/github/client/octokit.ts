import { Octokit } from '@octokit/rest';

const ignore = (): void => {};

/** Without a log of its own, Octokit prints every 404 and 304 to the console as an error. */
export function newOctokit(baseUrl: string, token?: string): Octokit {
  const log = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  return new Octokit({ auth: token, baseUrl, userAgent: 'signalbox', log });
}
