import * as z from 'zod';
import type { NativeLinks } from '../../../core/backlog/issue.ts';
import { HIDDEN_REF, isLocal, localRef, makeRef, type Ref } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import { queryIssues } from '../client/batch.ts';
import type { RestMethod } from '../client/client.ts';
import { issueParams, mayShow, type Privacy, type RepoApi, refAt } from '../client/repo-api.ts';
import { nodes } from '../client/shapes.ts';
import { hasUnlistedLinks, listedLinks, type RestIssue } from './rest-issue.ts';
import { dropRemovedBlockers, SUMMARY_LAG_MS } from './unlisted-blockers.ts';

interface Linked extends Privacy {
  ref: Ref;
  isOpen: boolean;
}

const MAX_JUST_LABELLED = 25;

export const LINKED_FIELDS = 'number state repository { nameWithOwner isPrivate visibility }';

export const linkedNode = z.object({
  number: z.number(),
  state: z.string(),
  repository: z.object({
    nameWithOwner: z.string(),
    isPrivate: z.boolean(),
    visibility: z.string().optional(),
  }),
});

/** The page sizes are GitHub's caps on these links, so one page is all of them. */
export const LINK_FIELDS = `
  issueDependenciesSummary { blockedBy totalBlockedBy totalBlocking }
  blockedBy(first: 100) { nodes { ${LINKED_FIELDS} } }
  subIssues(first: 100) { nodes { ${LINKED_FIELDS} } }
  parent { ${LINKED_FIELDS} }`;

export const linksNode = z.object({
  issueDependenciesSummary: z.object({
    blockedBy: z.number(),
    totalBlockedBy: z.number(),
    totalBlocking: z.number(),
  }),
  blockedBy: nodes(linkedNode),
  subIssues: nodes(linkedNode),
  parent: linkedNode.nullable(),
});

const restLinked = z.object({
  url: z.string(),
  state: z.string(),
  repository: z.object({ private: z.boolean(), visibility: z.string().optional() }).optional(),
});

export function linkedRef({ home }: RepoApi, { number, repository }: z.infer<typeof linkedNode>): Ref {
  return makeRef(home, repository.nameWithOwner, number);
}

export function linksFromGraphQl(api: RepoApi, node: z.infer<typeof linksNode>): NativeLinks {
  const linked = (other: z.infer<typeof linkedNode>): Linked => ({
    ref: linkedRef(api, other),
    isOpen: other.state === 'OPEN',
    isPrivate: other.repository.isPrivate,
    visibility: other.repository.visibility,
  });
  const { blockedBy: open, totalBlockedBy: total, totalBlocking } = node.issueDependenciesSummary;
  return {
    ...blockers(api, node.blockedBy.map(linked), { open, total }),
    blockingCount: totalBlocking,
    parent: shown(api, node.parent ? [linked(node.parent)] : [])[0]?.ref,
    children: shown(api, node.subIssues.map(linked)).map(({ ref }) => ref),
  };
}

/**
 * The links of this repository's issues. The lists are read where the listing counts any, and for those
 * `known` to have had some: its counts lag behind the lists.
 */
export async function readLinks(
  api: RepoApi,
  rows: RestIssue[],
  known: ReadonlySet<number> = new Set(),
): Promise<Map<number, NativeLinks>> {
  const links = new Map(rows.map((row) => [row.number, listedLinks(api, row)]));
  const recent = new Set(api.isPosting ? justLabelled(rows, api.client.now()) : []);
  const isNeeded = (row: RestIssue): boolean => hasUnlistedLinks(api, row) || known.has(row.number);
  const linked = rows.filter((row) => isNeeded(row) || recent.has(row.number));
  const batch = { fields: `... on Issue { ${LINK_FIELDS} }`, schema: linksNode, size: 250 };
  const found = await queryIssues(
    api,
    linked.map(({ number }) => localRef(number)),
    batch,
  );
  for (const row of linked) {
    const node = found?.get(localRef(row.number));
    if (typeof node !== 'object' && !isNeeded(row)) continue;
    // It has just been listed, so only REST can say that it is gone.
    const read =
      typeof node === 'object'
        ? linksFromGraphQl(api, node)
        : await unless([404, 410], linksOverRest(api, row, known.has(row.number)));
    if (read) links.set(row.number, read);
    else links.delete(row.number);
  }
  await dropRemovedBlockers(api, links);
  return links;
}

/** Another run may just have marked these for a link that the counts do not have yet. */
function justLabelled(rows: RestIssue[], now: number): number[] {
  return rows
    .filter((row) => row.state === 'open' && row.issue_dependencies_summary && row.labels.length > 0)
    .filter((row) => row.updated_at > Math.max(row.created_at, now - SUMMARY_LAG_MS))
    .sort((a, b) => b.updated_at - a.updated_at)
    .slice(0, MAX_JUST_LABELLED)
    .map(({ number }) => number);
}

/** Unless the counts are doubted, a list that they give as empty is not read. */
export async function linksOverRest(api: RepoApi, row: RestIssue, isDoubted: boolean): Promise<NativeLinks> {
  const { listDependenciesBlockedBy, listSubIssues } = api.client.rest.issues;
  const issue = issueParams(api, localRef(row.number));
  const list = async (method: RestMethod<typeof issue>): Promise<Linked[]> => {
    const others = await api.client.getAll(method, issue, restLinked);
    return others.flatMap(({ url, state, repository }) => {
      const ref = refAt(api, url);
      const { private: isPrivate = true, visibility } = repository ?? {};
      return ref ? { ref, isOpen: state === 'open', isPrivate, visibility } : [];
    });
  };
  const links = listedLinks(api, row);
  const { issue_dependencies_summary: dependencies, sub_issues_summary: subIssues } = row;
  if (dependencies && (dependencies.total_blocked_by || isDoubted)) {
    const counts = { open: dependencies.blocked_by, total: dependencies.total_blocked_by };
    Object.assign(links, blockers(api, await list(listDependenciesBlockedBy), counts));
  }
  if (subIssues && (subIssues.total || isDoubted))
    links.children = shown(api, await list(listSubIssues)).map(({ ref }) => ref);
  if (links.parent && !mayShow(api, { isPrivate: !isLocal(links.parent) })) links.parent = undefined;
  return links;
}

function shown(api: RepoApi, others: Linked[]): Linked[] {
  return others.filter((other) => isLocal(other.ref) || mayShow(api, other));
}

/** The list is the truth about what it holds. The counts lag, and matter only for what the token cannot see. */
function blockers(
  api: RepoApi,
  others: Linked[],
  counts: { open: number; total: number },
): Pick<NativeLinks, 'blockedBy' | 'unlistedBlockers'> {
  const visible = shown(api, others);
  const blockedBy = visible.map(({ ref }) => ref);
  const open = others.filter(({ isOpen }) => isOpen);
  if (open.some((other) => !visible.includes(other))) return { blockedBy: [...blockedBy, HIDDEN_REF] };
  const unlistedBlockers = counts.total - others.length;
  if (unlistedBlockers <= 0 || counts.open <= open.length) return { blockedBy };
  return { blockedBy: [...blockedBy, HIDDEN_REF], unlistedBlockers };
}
