import * as z from 'zod';
import { PAGE_SIZE } from '../client/client.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { toTimestamp } from '../client/shapes.ts';
import { type RestIssue, restIssue } from './rest-issue.ts';

/** Closed issues matter when their own bodies name open ones, which no query can find. These many are read. */
export const RECENTLY_CLOSED = 300;
const LATEST = { state: 'all', sort: 'updated', direction: 'desc' } as const;

const page = z.array(restIssue);

/** The issues that changed last. Its address never varies, so while nothing changes it is a free 304. */
export interface LatestPage {
  rows: RestIssue[];
  etag: string | undefined;
  /** Whatever changed after this moment is on the page. */
  reach: number;
}

/** The same object if the page is as it was. */
export async function readLatest(
  { client, repo }: RepoApi,
  known: LatestPage | undefined,
): Promise<LatestPage> {
  const read = await client.getIfChanged(
    client.rest.issues.listForRepo,
    { ...repo, ...LATEST, per_page: PAGE_SIZE },
    page,
    known?.etag,
  );
  if (!read) return known ?? { rows: [], etag: undefined, reach: Number.POSITIVE_INFINITY };
  const { data: rows, etag, hasNext } = read;
  if (!hasNext && rows.length < PAGE_SIZE) return { rows, etag, reach: Number.NEGATIVE_INFINITY };
  const isSorted = rows.every((row, index) => row.updated_at <= (rows[index - 1] ?? row).updated_at);
  return { rows, etag, reach: (isSorted && rows.at(-1)?.updated_at) || Number.POSITIVE_INFINITY };
}

export async function listAll(
  { client, repo }: RepoApi,
  latest: LatestPage,
  onProgress: ((issuesRead: number) => void) | undefined,
): Promise<RestIssue[]> {
  onProgress?.(latest.rows.length);
  if (latest.reach === Number.NEGATIVE_INFINITY) return latest.rows;
  // Oldest first, so that an issue opened meanwhile shifts no page.
  const listOpen = (): Promise<RestIssue[]> =>
    client.getAll(
      client.rest.issues.listForRepo,
      { ...repo, state: 'open', sort: 'created', direction: 'asc' },
      restIssue,
      { onPage: onProgress },
    );
  const open = await listOpen();
  const closed = await client.getAll(
    client.rest.issues.listForRepo,
    { ...repo, ...LATEST, state: 'closed' },
    restIssue,
    {
      maxPages: RECENTLY_CLOSED / PAGE_SIZE,
      onPage: (read) => onProgress?.(open.length + read),
    },
  );
  // One that was closed meanwhile has moved the later ones up, and one of those onto a page already read.
  const seenOpen = new Set(open.map(({ number }) => number));
  const hasShifted = open.length >= PAGE_SIZE && closed.some(({ number }) => seenOpen.has(number));
  const missed = hasShifted ? (await listOpen()).filter(({ number }) => !seenOpen.has(number)) : [];
  return [...open, ...missed, ...closed];
}

/** At least all that changed since then. */
export async function listSince(
  { client, repo }: RepoApi,
  latest: LatestPage,
  time: number,
): Promise<RestIssue[]> {
  if (latest.reach < time) return latest.rows;
  const since = toTimestamp(Math.max(time, 0));
  return client.getAll(client.rest.issues.listForRepo, { ...repo, ...LATEST, since }, restIssue, {
    isCached: false,
  });
}
