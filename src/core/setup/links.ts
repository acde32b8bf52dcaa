import type { Issue } from '../backlog/issue.ts';
import { readRelationships } from '../backlog/relationships/index.ts';
import { isDeclared } from '../reconcile/links.ts';
import type { LinkKind } from '../tracker/history.ts';
import type { Home, Ref } from '../tracker/ref.ts';
import type { Authorship } from './authorship.ts';
import type { SignedEvent } from './traces.ts';

export interface OwnLink {
  issue: Issue;
  link: LinkKind;
  to: Ref;
  /** It was made from a shared account, so it is ours only if a body asked for it. */
  needsProof: boolean;
}

export function linksOf({ native }: Issue): { link: LinkKind; to: Ref }[] {
  return [
    ...(native.blockedBy ?? []).map((to) => ({ link: 'blocked_by' as const, to })),
    ...(native.parent ? [{ link: 'parent' as const, to: native.parent }] : []),
  ];
}

export function ownLinks(issue: Issue, events: SignedEvent[], authorOf: Authorship): OwnLink[] {
  return linksOf(issue).flatMap(({ link, to }) => {
    const last = events.findLast((event) => 'link' in event && event.link === link && event.to === to);
    const author = last?.kind === 'linked' ? authorOf(last) : 'theirs';
    return author === 'theirs' ? [] : { issue, link, to, needsProof: author === 'shared' };
  });
}

/** `versionsOf` gives an issue with each body that it has had. */
export function wasDeclared(link: OwnLink, home: Home, versionsOf: (ref: Ref) => Issue[]): boolean {
  return isDeclared(link.issue.ref, link, (ref) =>
    versionsOf(ref).flatMap((version) => readRelationships(version.body, home, version).declarations),
  );
}
