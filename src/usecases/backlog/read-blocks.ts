import { Backlog, taxonomyOf } from '../../core/backlog/backlog.ts';
import { findBlockers } from '../../core/backlog/blockers.ts';
import { collectEdges } from '../../core/backlog/edges.ts';
import { Family } from '../../core/backlog/family.ts';
import { readFormAnswers } from '../../core/backlog/form-answers.ts';
import { type Issue, isHomeIssue, isOpen, relationshipsOf, type Snapshot } from '../../core/backlog/issue.ts';
import { STATUS } from '../../core/backlog/labels/categories.ts';
import type { Taxonomy } from '../../core/backlog/labels/taxonomy.ts';
import { findHold } from '../../core/reconcile/holds.ts';
import { installedAt as recordedInstallation } from '../../core/reconcile/installation.ts';
import { recogniseOwnLabels } from '../../core/reconcile/own-labels.ts';
import type { Graph, Situation } from '../../core/reconcile/situation.ts';
import { alignWithLabels, type History } from '../../core/tracker/history.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { ROUNDING_MS } from '../../lib/text/duration.ts';
import type { Tracker } from '../ports/ports.ts';
import { type OnUnread, readIssuesApart } from '../ports/unread.ts';
import { readFormerBodies } from './read-facts.ts';
import type { Sources } from './read-snapshot.ts';

/**
 * Finds the blocked labels that only stand for dependencies. Any other is a hold.
 * A pass `defersBlocks`: it asks `readMirroredBlocks` itself, when it has a command to answer.
 */
export async function withMirroredBlocks(
  { config, tracker, defersBlocks, onUnread }: Sources & { defersBlocks?: boolean },
  snapshot: Snapshot,
): Promise<Snapshot> {
  if (defersBlocks) return snapshot;
  const taxonomy = taxonomyOf(snapshot, config);
  // The backlog sees for itself that the label of an issue with an open blocker of its own stands for that.
  const candidates = labelledBlocked(snapshot, taxonomy).filter(
    (issue) => !namesOpenBlocker(snapshot, issue),
  );
  if (candidates.length === 0) return snapshot;
  const waiting = waitingAmong(snapshot, candidates);
  if (!tracker || waiting.size === candidates.length) return { ...snapshot, mirroredBlocks: waiting };
  const installedAt = recordedInstallation(await tracker.listLabels()) ?? Number.POSITIVE_INFINITY;
  const backlog = new Backlog(snapshot, taxonomy);
  const mirroredBlocks = await readMirroredBlocks(
    tracker,
    backlog,
    { installedAt, histories: new Map() },
    onUnread,
  );
  return { ...snapshot, mirroredBlocks };
}

/** An issue that still waits counts as mirrored unless its timeline is at hand and says otherwise. */
export async function readMirroredBlocks(
  tracker: Tracker,
  backlog: Backlog,
  { installedAt, histories: known }: Pick<Situation, 'installedAt' | 'histories'>,
  onUnread: OnUnread | undefined,
): Promise<Set<Ref>> {
  const graph = { backlog, installedAt };
  const labelled = labelledBlocked(backlog.snapshot, backlog.taxonomy);
  const isWaiting = ({ ref }: Issue): boolean => backlog.waitingOn(ref).length > 0;
  // A label on an issue that has no blockers, and is unchanged since the installation, can only be a hold.
  const unread = labelled.filter(
    (issue) =>
      !known.has(issue.ref) &&
      !isWaiting(issue) &&
      (issue.updatedAt >= installedAt - ROUNDING_MS || backlog.blockersOf(issue.ref).length > 0),
  );
  const read = await readIssuesApart(unread, (part) => tracker.readHistories(part), onUnread);
  const revisions = await readFormerBodies(tracker, graph, read);
  const mirrored = labelled.filter((issue) => {
    const fresh = read.get(issue.ref);
    const history = fresh
      ? alignWithLabels({ ...fresh, formerBodies: revisions.get(issue.ref) }, issue.createdAt)
      : known.get(issue.ref);
    return history ? !isOnHold(graph, issue, history) : isWaiting(issue);
  });
  return new Set(mirrored.map(({ ref }) => ref));
}

function isOnHold(graph: Graph, issue: Issue, history: History): boolean {
  const answers = readFormAnswers(issue.body, graph.backlog.taxonomy);
  const recognised = recogniseOwnLabels(graph, issue, history, answers);
  return findHold(graph, issue, recognised, answers.get('status')?.[0]) !== undefined;
}

function labelledBlocked({ issues }: Snapshot, taxonomy: Taxonomy): Issue[] {
  const status = taxonomy.category('status');
  const blocked = taxonomy.names.filter((label) => taxonomy.valueIn(status, label) === STATUS.blocked);
  if (blocked.length === 0) return [];
  return [...issues.values()].filter(
    (issue) => isOpen(issue) && issue.labels.some((label) => blocked.includes(label)) && isHomeIssue(issue),
  );
}

function namesOpenBlocker({ home, issues }: Snapshot, issue: Issue): boolean {
  return relationshipsOf(issue, home)
    .declarations.flatMap(({ type, to }) => (type === 'depends_on' ? to : []))
    .concat(issue.native.blockedBy ?? [])
    .some((ref) => issues.get(ref)?.state === 'open');
}

/** Builds no more of the graph than it must. */
function waitingAmong(snapshot: Snapshot, issues: Issue[]): Set<Ref> {
  const edges = collectEdges(snapshot);
  const blockers = findBlockers(snapshot, edges, new Family(edges));
  const waits = (ref: Ref): boolean => blockers.get(ref)?.some(({ state }) => state !== 'done') ?? false;
  return new Set(issues.map(({ ref }) => ref).filter(waits));
}
