import { cutAt, type Listing, unavailable, whole } from '../../../core/report/metrics/listing.ts';
import { count } from '../../../lib/text/words.ts';

/** The most of each thing that one report reads. */
export interface Caps {
  closedIssues: number;
  pulls: number;
  commits: number;
  ledgerCommits: number;
  /** These three are read in batches over GraphQL, and one by one without it. */
  issueHistories: PerApi;
  pullHistories: PerApi;
  checkedCommits: PerApi;
}

export interface PerApi {
  graphQl: number;
  rest: number;
}

/** About 80 aliases in one query are reported to fail. */
export const BATCH_SIZE = 75;

export const CAPS: Caps = {
  closedIssues: 2000,
  pulls: 1000,
  commits: 2000,
  ledgerCommits: 5000,
  issueHistories: { graphQl: 1500, rest: 30 },
  pullHistories: { graphQl: 500, rest: 20 },
  checkedCommits: { graphQl: 1500, rest: 40 },
};

const NONE: PerApi = { graphQl: 0, rest: 0 };

/** Without a token there are 60 requests an hour, and the backlog needs its share. */
export const ANONYMOUS_CAPS: Caps = {
  closedIssues: 300,
  pulls: 300,
  commits: 300,
  ledgerCommits: 300,
  issueHistories: NONE,
  pullHistories: NONE,
  checkedCommits: NONE,
};

export function capNote(cap: number, noun: string): string {
  return cap === 0 ? 'Reading this takes a token.' : `At most ${count(cap, noun)} are read.`;
}

export function forbidden<Item>(permission: string): Listing<Item> {
  return unavailable(`The token may not read ${permission}.`);
}

/** Rows that were listed newest first. As many as the cap means that there may be more. */
export function upToCap<Row>(
  rows: Row[],
  cap: number,
  noun: string,
  timeOf: (row: Row) => number,
): Listing<Row> {
  const last = rows.at(-1);
  return last !== undefined && rows.length >= cap
    ? cutAt(timeOf(last), rows, capNote(cap, noun))
    : whole(rows);
}

export function newest<Item>(
  items: readonly Item[],
  cap: number,
  noun: string,
  timeOf: (item: Item) => number,
): Listing<Item> {
  const sorted = items.toSorted((a, b) => timeOf(b) - timeOf(a));
  const firstLeftOut = sorted[cap];
  if (firstLeftOut === undefined) return whole(sorted);
  return cutAt(timeOf(firstLeftOut), sorted.slice(0, cap), capNote(cap, noun));
}

/** What GraphQL left unanswered is read over REST. Where that is too much, REST's lower cap holds for all. */
export function capFor(cap: PerApi, unanswered: number): number {
  return unanswered > cap.rest ? cap.rest : cap.graphQl;
}
