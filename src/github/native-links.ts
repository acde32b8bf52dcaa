import * as z from 'zod';
import type { NativeLinks } from '../backlog/issue.ts';
import { HIDDEN_REF, isLocal, localRef, makeRef, type Ref } from '../backlog/ref.ts';
import { unless } from '../errors.ts';
import { queryIssues } from './batch.ts';
import type { RestMethod } from './client.ts';
import { issueParams, mayShow, type Place, type Privacy, refAt } from './place.ts';
import { hasUnlistedLinks, listedLinks, type RestIssue } from './rest-issue.ts';
import { nodes } from './shapes.ts';

interface Linked extends Privacy {
  ref: Ref;
  isOpen: boolean;
}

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
  issueDependenciesSummary { blockedBy totalBlocking }
  blockedBy(first: 100) { nodes { ${LINKED_FIELDS} } }
  subIssues(first: 100) { nodes { ${LINKED_FIELDS} } }
  parent { ${LINKED_FIELDS} }`;

export const linksNode = z.object({
  issueDependenciesSummary: z.object({ blockedBy: z.number(), totalBlocking: z.number() }),
  blockedBy: nodes(linkedNode),
  subIssues: nodes(linkedNode),
  parent: linkedNode.nullable(),
});

const restLinked = z.object({
  url: z.string(),
  state: z.string(),
  repository: z.object({ private: z.boolean(), visibility: z.string().optional() }).optional(),
});

export function linkedRef({ home }: Place, { number, repository }: z.infer<typeof linkedNode>): Ref {
  return makeRef(home, repository.nameWithOwner, number);
}

export function linksFromGraphQl(place: Place, node: z.infer<typeof linksNode>): NativeLinks {
  const linked = (other: z.infer<typeof linkedNode>): Linked => ({
    ref: linkedRef(place, other),
    isOpen: other.state === 'OPEN',
    isPrivate: other.repository.isPrivate,
    visibility: other.repository.visibility,
  });
  return {
    blockedBy: blockers(place, node.blockedBy.map(linked), node.issueDependenciesSummary.blockedBy),
    blockingCount: node.issueDependenciesSummary.totalBlocking,
    parent: shown(place, node.parent ? [linked(node.parent)] : [])[0]?.ref,
    children: shown(place, node.subIssues.map(linked)).map(({ ref }) => ref),
  };
}

/** The links of this repository's issues, asking only about those that the listing leaves open. */
export async function readLinks(place: Place, rows: RestIssue[]): Promise<Map<number, NativeLinks>> {
  const links = new Map(rows.map((row) => [row.number, listedLinks(place, row)]));
  const linked = rows.filter((row) => hasUnlistedLinks(place, row));
  const batch = { fields: `... on Issue { ${LINK_FIELDS} }`, schema: linksNode, size: 250 };
  const found = await queryIssues(
    place,
    linked.map(({ number }) => localRef(number)),
    batch,
  );
  for (const row of linked) {
    const node = found?.get(localRef(row.number));
    // It has just been listed, so only REST can say that it is gone.
    const read =
      typeof node === 'object'
        ? linksFromGraphQl(place, node)
        : await unless([404, 410], linksOverRest(place, row));
    if (read) links.set(row.number, read);
    else links.delete(row.number);
  }
  return links;
}

export async function linksOverRest(place: Place, row: RestIssue): Promise<NativeLinks> {
  const { listDependenciesBlockedBy, listSubIssues } = place.client.rest.issues;
  const issue = issueParams(place, localRef(row.number));
  const list = async (method: RestMethod<typeof issue>): Promise<Linked[]> => {
    const others = await place.client.getAll(method, issue, restLinked);
    return others.flatMap(({ url, state, repository }) => {
      const ref = refAt(place, url);
      const { private: isPrivate = true, visibility } = repository ?? {};
      return ref ? { ref, isOpen: state === 'open', isPrivate, visibility } : [];
    });
  };
  const links = listedLinks(place, row);
  const { issue_dependencies_summary: dependencies, sub_issues_summary: subIssues } = row;
  if (dependencies?.total_blocked_by) {
    links.blockedBy = blockers(place, await list(listDependenciesBlockedBy), dependencies.blocked_by);
  }
  if (subIssues?.total) links.children = shown(place, await list(listSubIssues)).map(({ ref }) => ref);
  if (links.parent && !mayShow(place, { isPrivate: !isLocal(links.parent) })) links.parent = undefined;
  return links;
}

function shown(place: Place, others: Linked[]): Linked[] {
  return others.filter((other) => isLocal(other.ref) || mayShow(place, other));
}

/** An open blocker that GitHub counts and does not show still blocks. */
function blockers(place: Place, others: Linked[], openCount: number): Ref[] {
  const visible = shown(place, others);
  const isOneHidden = visible.filter(({ isOpen }) => isOpen).length < openCount;
  return [...visible.map(({ ref }) => ref), ...(isOneHidden ? [HIDDEN_REF] : [])];
}
