import { originalNamedIn } from '../../../core/backlog/duplicates.ts';
import { collectEdges, waitOf } from '../../../core/backlog/edges.ts';
import type { Issue, Unknown } from '../../../core/backlog/issue.ts';
import { HIDDEN_REF, type Home, isLocal, makeRef, type Ref } from '../../../core/tracker/ref.ts';
import { append, commonest } from '../../../lib/collections.ts';
import { InputError } from '../../../lib/errors.ts';
import type { IssueSource, Replacements } from '../../../usecases/ports/ports.ts';
import { issueState } from '../../github/issues/issue-state.ts';
import type { ExportRecord } from './record.ts';

export interface ExportOptions {
  /** The repository that the user named. */
  repo: string | undefined;
  /** Asked only when neither the user nor the file names the repository. */
  guessHome(): Promise<Home | undefined>;
  assumesClosed: boolean;
}

interface Address {
  host: string;
  repo: string;
  number: number;
  isPull: boolean;
}

const ADDRESS =
  /^https?:\/\/(?:api\.)?([^/]+)\/(?:(?:api\/v3\/)?repos\/)?([^/]+\/[^/]+)\/(issues|pulls?)\/(\d+)$/;

function addressOf(url: string | undefined): Address | undefined {
  if (!url) return undefined;
  const [, host, repo, kind, number] = ADDRESS.exec(url.trim().toLowerCase()) ?? [];
  return host && repo ? { host, repo, number: Number(number), isPull: kind !== 'issues' } : undefined;
}

/** Issues from a file. It needs no network, and whoever can write the file is trusted. */
export async function exportSource(records: ExportRecord[], options: ExportOptions): Promise<IssueSource> {
  const addresses = records.map((record) => addressOf(record.url));
  const repos = records.map((record, index) => addresses[index]?.repo ?? record.repo);
  const { home, inFile, isMixed } = await findHome(records, repos, addresses.find(Boolean)?.host, options);
  const refOf = (number: number, repo: string | undefined): Ref =>
    makeRef(home, repo === inFile ? undefined : repo, number);

  const issues = new Map<Ref, Issue>();
  const kept = new Map<Ref, ExportRecord>();
  records.forEach((record, index) => {
    const repo = repos[index];
    const issue = issueFrom(record, addresses[index], (number, other) => refOf(number, other?.repo ?? repo));
    if (isMixed && !isLocal(issue.ref)) issue.isIncluded = true;
    // Pages can overlap when the listing shifts while it is read.
    if (issue.updatedAt < (issues.get(issue.ref)?.updatedAt ?? 0)) return;
    issues.set(issue.ref, issue);
    kept.set(issue.ref, record);
  });
  markUnnamedBlockers(home, issues, kept);

  const unknownFor = (ref: Ref): Unknown => {
    if (ref === HIDDEN_REF) return 'unreadable';
    return options.assumesClosed ? 'assumed_closed' : 'absent';
  };
  const replacementsOf = ({ ref, state, body }: Issue): Replacements => {
    const texts = [body, ...(kept.get(ref)?.comments ?? [])];
    return {
      duplicateOf: state === 'duplicate' && isLocal(ref) ? originalNamedIn(texts, home) : [],
      candidates: [],
    };
  };
  return {
    home,
    listIssues: async () => [...issues.values()],
    lookUp: async (refs) => new Map(refs.map((ref) => [ref, issues.get(ref) ?? unknownFor(ref)])),
    traceReplacements: async (dropped) => new Map(dropped.map((issue) => [issue.ref, replacementsOf(issue)])),
    trustsAll: true,
    isTrusted: async () => true,
  };
}

/**
 * `inFile` is the file's name for the home repository. Where the file has open issues of several and the user
 * names none, all are ranked, and only the checkout's own are called by their number alone.
 */
async function findHome(
  records: ExportRecord[],
  repos: (string | undefined)[],
  host: string | undefined,
  options: ExportOptions,
): Promise<{ home: Home; inFile: string | undefined; isMixed: boolean }> {
  const named = options.repo?.toLowerCase();
  const known = repos.filter((repo) => repo !== undefined);
  const withWork = new Set(repos.filter((repo, index) => repo && !isClosed(records[index])));
  const isMixed = withWork.size > 1 && !named && !othersAreOnlyNamed(records, repos, commonest(known));
  const guessed = isMixed || (!named && known.length === 0) ? await options.guessHome() : undefined;
  const wanted = named ?? guessed?.repo;
  const listed = known.find((repo) => repo === wanted || repo === wanted?.split('/')[1]);
  if (named && !listed && withWork.size > 1) {
    const some = [...withWork].slice(0, 3).join(', ');
    throw new InputError(
      `The file has no issue of ${named}. Name one of its ${withWork.size} repositories, such as ${some}, or none.`,
    );
  }
  const inFile = listed ?? (isMixed ? undefined : commonest(known));
  const repo = isMixed ? listed && wanted : (named ?? inFile ?? guessed?.repo);
  return { home: { repo, host: host ?? guessed?.host ?? 'github.com' }, inFile, isMixed };
}

const FOREIGN_REFERENCE = /(?<![\w.-])([\w.-]{1,100}\/[\w.-]{1,100})(?:#|\/(?:issues|pull)\/)(\d+)/g;

/** People add another repository's issues to an export so that its blockers are known. */
function othersAreOnlyNamed(
  records: ExportRecord[],
  repos: (string | undefined)[],
  main: string | undefined,
): boolean {
  const named = new Set<string>();
  records.forEach(({ body }, index) => {
    if ((repos[index] ?? main) !== main) return;
    for (const [, repo = '', number] of body.matchAll(FOREIGN_REFERENCE))
      named.add(`${repo.toLowerCase()}#${number}`);
  });
  return records.every(
    (record, index) =>
      (repos[index] ?? main) === main || isClosed(record) || named.has(`${repos[index]}#${record.number}`),
  );
}

function isClosed(record: ExportRecord | undefined): boolean {
  return record?.state ? record.state.toLowerCase() !== 'open' : !!(record?.isClosed || record?.closedAt);
}

function issueFrom(
  record: ExportRecord,
  address: Address | undefined,
  refOf: (number: number, address: Address | undefined) => Ref,
): Issue {
  const { number, pull, createdAt = 0 } = record;
  const state = record.state ?? (isClosed(record) ? 'closed' : 'open');
  const isMerged = (record.mergedAt ?? pull?.mergedAt) !== undefined;
  const isPull = !!pull || isMerged || address?.isPull || state.toLowerCase() === 'merged';
  const parentAddress = addressOf(record.parent?.url ?? record.parentUrl);
  const parentNumber = record.parent?.number ?? parentAddress?.number;
  return {
    ref: refOf(number, address),
    number,
    isPull,
    title: record.title,
    body: record.body,
    url: address && `https://${address.host}/${address.repo}/${isPull ? 'pull' : 'issues'}/${number}`,
    state: issueState({ state, reason: record.stateReason, isPull, isMerged }),
    isDraft: record.isDraft,
    author: record.author ?? '',
    type: record.type,
    labels: record.labels,
    fields: record.fields.length > 0 ? record.fields : undefined,
    assignees: record.assignees,
    createdAt,
    updatedAt: record.updatedAt ?? 0,
    closedAt: record.closedAt,
    native: {
      blockedBy: record.blockedBy.map((other) => refOf(other.number, addressOf(other.url))),
      closedBy: record.closedBy.map((other) => refOf(other.number, addressOf(other.url))),
      parent: parentNumber === undefined ? undefined : refOf(parentNumber, parentAddress),
    },
  };
}

/** The REST listing counts an issue's open native blockers. Those that no body accounts for still block. */
function markUnnamedBlockers(home: Home, issues: Map<Ref, Issue>, records: Map<Ref, ExportRecord>): void {
  const counted = [...records].filter(([, record]) => record.blockerCount > 0);
  if (counted.length === 0) return;
  const named = new Map<Ref, Ref[]>();
  for (const edge of collectEdges({
    home,
    issues,
    untrusted: new Set(),
    specs: new Map(),
    moved: new Map(),
  })) {
    const wait = waitOf(edge);
    if (wait && (issues.get(wait.blocker)?.state ?? 'open') === 'open')
      append(named, wait.waiter, wait.blocker);
  }
  for (const [ref, record] of counted) {
    const isUnaccounted = (named.get(ref)?.length ?? 0) < record.blockerCount;
    if (isUnaccounted) issues.get(ref)?.native.blockedBy?.push(HIDDEN_REF);
  }
}
