import type { Backlog, Standing } from './backlog.ts';
import type { Blocker } from './blockers.ts';
import type { Issue } from './issue.ts';
import { type Problem, problemsOf } from './problems.ts';
import { Ranking, type Weight } from './rank.ts';
import type { Ref } from './ref.ts';

export interface BlockedIssue {
  issue: Issue;
  blockers: Blocker[];
  /** Where the waiting ends: what has to move first. Empty when it ends in a cycle. */
  roots: Ref[];
}

export interface Attention {
  issue: Issue;
  problems: Problem[];
}

export interface Priorities {
  component: string | undefined;
  openCount: number;
  ready: Weight[];
  highLeverage: Weight[];
  blocked: BlockedIssue[];
  attention: Attention[];
  cycles: Ref[][];
}

export const MAX_ROOTS = 5;
const MOVABLE: Standing[] = ['ready', 'taken'];

/** What to do next. A component narrows the lists; the ranking still sees the whole graph. */
export function prioritize(backlog: Backlog, component?: string): Priorities {
  const ranking = new Ranking(backlog);
  const issues = backlog.open.filter(
    (issue) =>
      component === undefined || backlog.labelsOf(issue).values.get('component')?.includes(component),
  );
  const movable = ranking.order(issues.filter((issue) => MOVABLE.includes(backlog.standingOf(issue))));
  const roots = rootBlockers(backlog);
  const level = (issue: Issue): number => ranking.level(ranking.inheritedPriorityOf(issue));
  const shown = new Set(issues.map((issue) => issue.ref));
  const cycles = backlog.cycles().filter((cycle) => cycle.some((ref) => shown.has(ref)));

  return {
    component,
    openCount: issues.length,
    ready: movable.filter(({ issue }) => backlog.standingOf(issue) === 'ready'),
    highLeverage: movable.filter(({ unblocks }) => unblocks > 0).sort((a, b) => b.unblocks - a.unblocks),
    blocked: issues
      .map((issue) => {
        const blockers = backlog.waitingOn(issue.ref);
        return { issue, blockers, level: blockers.length > 0 ? level(issue) : 0 };
      })
      .filter(({ blockers }) => blockers.length > 0)
      .sort((a, b) => a.level - b.level)
      .map(({ issue, blockers }) => ({
        issue,
        blockers,
        roots: rootsBehind(
          blockers.map(({ ref }) => ref),
          roots,
        ),
      })),
    attention: findAttention(backlog, issues, shown, cycles),
    cycles,
  };
}

function rootBlockers(backlog: Backlog): Map<Ref, Ref[]> {
  const roots = new Map<Ref, Ref[]>();
  for (const group of backlog.groups) {
    const [first] = group;
    const targets =
      first && group.length === 1 ? backlog.waitsOn(first) : group.flatMap((ref) => backlog.waitsOn(ref));
    const found = targets.length === 0 ? group : rootsBehind(targets, roots);
    for (const ref of group) roots.set(ref, found);
  }
  return roots;
}

function rootsBehind(targets: readonly Ref[], roots: Map<Ref, Ref[]>): Ref[] {
  const found: Ref[] = [];
  for (const target of targets) {
    for (const root of roots.get(target) ?? []) {
      if (!found.includes(root) && found.push(root) === MAX_ROOTS) return found;
    }
  }
  return found;
}

/** What stops work comes first; untidy labels come last. */
const URGENCY: Problem['kind'][] = [
  'cycle',
  'stuck_blocker',
  'unclear_text',
  'supersedes_loop',
  'superseded',
  'ready_to_close',
  'stale_blocked',
  'on_hold',
  'suggestion',
  'dead_reference',
  'self_reference',
  'needs_investigation',
  'doubled_label',
  'unknown_label',
  'missing_label',
];

function findAttention(backlog: Backlog, issues: Issue[], shown: Set<Ref>, cycles: Ref[][]): Attention[] {
  const cycleAt = new Map(cycles.map((path) => [path.find((ref) => shown.has(ref)), path]));
  const urgency = (problems: Problem[]): number =>
    Math.min(...problems.map(({ kind }) => URGENCY.indexOf(kind)));
  return issues
    .map((issue): Attention => {
      const path = cycleAt.get(issue.ref);
      const problems = problemsOf(backlog, issue);
      return { issue, problems: path ? [{ kind: 'cycle', path }, ...problems] : problems };
    })
    .filter(({ problems }) => problems.length > 0)
    .map((entry) => ({ entry, urgency: urgency(entry.problems) }))
    .sort((a, b) => a.urgency - b.urgency)
    .map(({ entry }) => entry);
}
