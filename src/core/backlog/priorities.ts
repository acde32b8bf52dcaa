import type { Ref } from '../tracker/ref.ts';
import type { Backlog, NotReadyMark, Readiness } from './backlog.ts';
import type { Blocker } from './blockers.ts';
import type { Issue } from './issue.ts';
import { isGap, type Problem, problemsOf } from './problems.ts';
import { Ranking, type Weight } from './rank.ts';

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

export interface LeftOut {
  issue: Issue;
  readiness: Readiness;
  hindrance: NotReadyMark | undefined;
}

export interface MissingLabels {
  issue: Issue;
  categories: string[];
}

export interface Priorities {
  backlog: Backlog;
  component: string | undefined;
  openCount: number;
  ready: Weight[];
  /** What tells the ready issues apart, besides their age. */
  orderedBy: ('priority' | 'effort' | 'dependents')[];
  highLeverage: Weight[];
  blocked: BlockedIssue[];
  /** Those of the blocked that are ready if the issues which an export lacks are closed, best first. */
  unconfirmed: Weight[];
  /** The open issues that are neither ready nor blocked. */
  leftOut: LeftOut[];
  attention: Attention[];
  missingLabels: MissingLabels[];
  cycles: Ref[][];
}

const MAX_ROOTS = 5;

/** What to do next. A component narrows the lists; the ranking still sees the whole graph. */
export function prioritize(backlog: Backlog, component?: string): Priorities {
  const ranking = new Ranking(backlog);
  const issues = backlog.open.filter(
    (issue) =>
      component === undefined || backlog.labelsOf(issue).values.get('component')?.includes(component),
  );
  const movable: Issue[] = [];
  const taken = new Set<Issue>();
  const waiting: { issue: Issue; blockers: Blocker[]; level: number }[] = [];
  const leftOut: LeftOut[] = [];
  for (const issue of issues) {
    const readiness = backlog.readinessOf(issue);
    const blockers = readiness === 'blocked' || readiness === 'in_cycle' ? backlog.waitingOn(issue.ref) : [];
    if (readiness === 'ready' || readiness === 'taken') movable.push(issue);
    if (readiness === 'taken') taken.add(issue);
    if (blockers.length > 0) waiting.push({ issue, blockers, level: ranking.inheritedLevelOf(issue) });
    else if (readiness !== 'ready') leftOut.push({ issue, readiness, hindrance: backlog.hindranceOf(issue) });
  }
  const order = ranking.order(movable);
  const ready = order.filter(({ issue }) => !taken.has(issue));
  const roots = rootBlockers(backlog);
  const shown = new Set(issues.map((issue) => issue.ref));
  const cycles = backlog.cycles().filter((cycle) => cycle.some((ref) => shown.has(ref)));

  return {
    backlog,
    component,
    openCount: issues.length,
    ready,
    orderedBy: criteriaOf(ready),
    highLeverage: order.filter(({ unblocks }) => unblocks > 0).sort((a, b) => b.unblocks - a.unblocks),
    blocked: waiting
      .sort((a, b) => a.level - b.level)
      .map(({ issue, blockers }) => ({
        issue,
        blockers,
        roots: rootsBehind(
          blockers.map(({ ref }) => ref),
          roots,
        ),
      })),
    unconfirmed: ranking.order(
      waiting.flatMap(({ issue }) => (backlog.lacksOnlyReferences(issue) ? issue : [])),
    ),
    leftOut,
    ...findAttention(backlog, issues, shown, cycles),
    cycles,
  };
}

function criteriaOf(ready: Weight[]): Priorities['orderedBy'] {
  const varies = (key: 'level' | 'days' | 'effortOffset' | 'unblocks'): boolean =>
    ready.some((weight) => weight[key] !== ready[0]?.[key]);
  return [
    ...(varies('level') ? (['priority'] as const) : []),
    ...(varies('days') || varies('effortOffset') ? (['effort'] as const) : []),
    ...(varies('unblocks') ? (['dependents'] as const) : []),
  ];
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
  'holds_up',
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

function findAttention(
  backlog: Backlog,
  issues: Issue[],
  shown: Set<Ref>,
  cycles: Ref[][],
): Pick<Priorities, 'attention' | 'missingLabels'> {
  const cycleAt = new Map(cycles.map((path) => [path.find((ref) => shown.has(ref)), path]));
  const found: { entry: Attention; urgency: number }[] = [];
  const missingLabels: MissingLabels[] = [];
  for (const issue of issues) {
    const all = problemsOf(backlog, issue);
    const categories = all.flatMap((problem) =>
      problem.kind === 'missing_label' ? problem.category.name : [],
    );
    if (categories.length > 0) missingLabels.push({ issue, categories });
    const problems = backlog.taxonomy.config.listsGaps ? all : all.filter((problem) => !isGap(problem));
    const path = cycleAt.get(issue.ref);
    if (path) problems.unshift({ kind: 'cycle', path });
    if (problems.length > 0)
      found.push({
        entry: { issue, problems },
        urgency: Math.min(...problems.map(({ kind }) => URGENCY.indexOf(kind))),
      });
  }
  return { attention: found.sort((a, b) => a.urgency - b.urgency).map(({ entry }) => entry), missingLabels };
}
