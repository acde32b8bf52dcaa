import { ROUNDING_MS } from '../../lib/text/duration.ts';
import type { AccountKind } from './posts.ts';

/** The first sweep labels and links old issues with no comment to show whose token it used. */
const FIRST_RUN_MS = 10 * 60_000;

export interface AuthorshipFacts {
  accounts: ReadonlyMap<string, AccountKind>;
  /** Signalbox's comments and reports. */
  posts: readonly { login: string; at: number }[];
  installedAt: number | undefined;
  /** Changes to labels and links. */
  changes: readonly { login: string; at: number }[];
}

/** Since when there is any sign of Signalbox. The installation label can be newer than its comments. */
export function firstSign(installedAt: number | undefined, posts: AuthorshipFacts['posts']): number {
  const first = posts.reduce((min, { at }) => Math.min(min, at), installedAt ?? Number.POSITIVE_INFINITY);
  return first - ROUNDING_MS;
}

/** Whose doing a change was. On a shared account it is Signalbox's only if something else shows that. */
export type Authorship = (change: { login: string; at: number }) => 'ours' | 'shared' | 'theirs';

export function authorshipOf({ accounts, posts, installedAt, changes }: AuthorshipFacts): Authorship {
  const since = firstSign(installedAt, posts);
  const shared = new Set(posts.map(({ login }) => login));
  const isBotSeen = [...posts, ...changes].some(
    ({ login, at }) => at >= since && ['app', 'workflow'].includes(accounts.get(login) ?? ''),
  );
  if (!isBotSeen && installedAt !== undefined) {
    for (const { login, at } of changes)
      if (at >= installedAt - ROUNDING_MS && at < installedAt + FIRST_RUN_MS) shared.add(login);
  }
  return ({ login, at }) => {
    const account = accounts.get(login);
    if (account === 'app') return 'ours';
    return at >= since && (account === 'workflow' || shared.has(login)) ? 'shared' : 'theirs';
  };
}
