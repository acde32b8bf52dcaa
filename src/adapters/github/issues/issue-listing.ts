import * as z from 'zod';
import { uniqueBy } from '../../../lib/collections.ts';
import { together } from '../../../lib/together.ts';
import { PAGE_SIZE } from '../client/client.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { toTimestamp } from '../client/shapes.ts';
import { type RestIssue, restIssue } from './rest-issue.ts';

/** Closed issues matter when their own bodies name open ones, which no query can find. These many are read. */
export const RECENTLY_CLOSED = 300;
/** With more open issues than this, overlapping the pages is worth one more request. */
const LONG_LISTING = 300;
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
  api: RepoApi,
  latest: LatestPage,
  onProgress: ((issuesRead: number) => void) | undefined,
): Promise<RestIssue[]> {
  const { client, repo, openCount = 0 } = api;
  onProgress?.(latest.rows.length);
  if (latest.reach === Number.NEGATIVE_INFINITY) return latest.rows;
  let read = 0;
  const onPage = (rows: RestIssue[]): void => {
    read += rows.length;
    onProgress?.(read);
  };
  const listClosed = (pages: number): Promise<RestIssue[]> =>
    take(
      client.pages(client.rest.issues.listForRepo, { ...repo, ...LATEST, state: 'closed' }, restIssue),
      pages,
      onPage,
    );

  const isLong = client.isInteractive && openCount > LONG_LISTING;
  const [open, earlier] = await together([
    listOpen(api, isLong ? Math.floor(openCount / PAGE_SIZE / 2) : 0, onPage),
    isLong ? listClosed(RECENTLY_CLOSED / PAGE_SIZE) : [],
  ]);
  // The last closed are read after the open ones in any case, to see what was closed meanwhile.
  const last = await listClosed(isLong ? 1 : RECENTLY_CLOSED / PAGE_SIZE);
  const closed = uniqueBy([...last, ...earlier], ({ number }) => number);
  // One that was closed meanwhile has moved the later ones up, and one of those onto a page already read.
  const seenOpen = new Set(open.map(({ number }) => number));
  const hasShifted = open.length >= PAGE_SIZE && closed.some(({ number }) => seenOpen.has(number));
  const again = hasShifted ? await listOpen(api, 0, () => {}) : [];
  return [...open, ...again.filter(({ number }) => !seenOpen.has(number)), ...closed];
}

/**
 * Oldest first, so that an issue opened meanwhile shifts no page. Only a page says where the next one is, so to
 * halve the wait, `pagesFromEnd` are read from the other end meanwhile, and the listing stops where the two meet.
 */
async function listOpen(
  { client, repo }: RepoApi,
  pagesFromEnd: number,
  onPage: (rows: RestIssue[]) => void,
): Promise<RestIssue[]> {
  const pages = (direction: 'asc' | 'desc'): AsyncGenerator<RestIssue[]> =>
    client.pages(
      client.rest.issues.listForRepo,
      { ...repo, state: 'open', sort: 'created', direction },
      restIssue,
    );
  const fromStart = pages('asc');
  const [oldest, newest] = await together([
    take(fromStart, pagesFromEnd, onPage),
    take(pages('desc'), pagesFromEnd, onPage),
  ]);
  const fromEnd = new Set(newest.map(({ number }) => number));
  while (!fromEnd.has(oldest.at(-1)?.number ?? 0)) {
    const { done, value } = await fromStart.next();
    if (done) break;
    oldest.push(...value);
    onPage(value.filter(({ number }) => !fromEnd.has(number)));
  }
  return uniqueBy([...oldest, ...newest.reverse()], ({ number }) => number);
}

/** Leaves the rest of the pages to be read. */
async function take(
  pages: AsyncGenerator<RestIssue[]>,
  count: number,
  onPage: (rows: RestIssue[]) => void,
): Promise<RestIssue[]> {
  const rows: RestIssue[] = [];
  for (let read = 0; read < count; read++) {
    const { done, value } = await pages.next();
    if (done) break;
    rows.push(...value);
    onPage(value);
  }
  return rows;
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
