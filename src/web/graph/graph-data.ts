import { isHomeIssue } from '../../core/backlog/issue.ts';
import type { Report } from '../../core/report/report.ts';
import type { Slot } from '../../core/schedule/schedule.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { append, reachable, unique } from '../../lib/collections.ts';
import { tenths, titleOf, webAddress } from '../html/wording.ts';
import type { GraphData, PageNode } from './data.ts';
import { nodeStatuses } from './node-status.ts';
import { PanelMaker } from './panels.ts';

const MAX_NODES = 2000;
const MAX_COMPONENTS = 40;
/** How many of each list in the summary are sure of a place in the graph. */
const LEADERS = 50;

export function graphData(report: Report): GraphData {
  const refs = byImportance(report).slice(0, MAX_NODES);
  const nodes = describe(report, refs);
  const maker = new PanelMaker(nodes);
  const members = new Map<string, number[]>();
  for (const [node, { components }] of nodes.entries())
    for (const name of components) append(members, name, node);
  const largest = [...members].sort((a, b) => b[1].length - a[1].length).slice(0, MAX_COMPONENTS);
  const drawn = new Set(refs);
  const panels = maker.panelsOf([...nodes.keys()]);
  return {
    nodes,
    panels,
    components: largest
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, shown]) => ({
        name,
        panels: shown.length === nodes.length ? panels : maker.panelsOf(shown),
      })),
    openLeftOut: report.backlog.open.filter(({ ref }) => !drawn.has(ref)).length,
  };
}

/** What the summary names, then what is nearest to that, then the other linked issues, and last the unlinked. */
function byImportance({ backlog, priorities, rootBlockers, underWay }: Report): Ref[] {
  const neighbours = (ref: Ref): Ref[] => [...backlog.waitersOf(ref), ...backlog.waitsOn(ref)];
  const leaders = [rootBlockers, underWay, priorities.ready].flatMap((list) =>
    list.slice(0, LEADERS).map(({ issue }) => issue.ref),
  );
  const near = reachable([...leaders, ...priorities.cycles.flat().slice(0, LEADERS)], neighbours);
  const open = backlog.open.map(({ ref }) => ref);
  const linked = open
    .filter((ref) => !near.has(ref))
    .flatMap((ref) => {
      const others = backlog.waitsOn(ref);
      return others.length > 0 ? [ref, ...others] : [];
    });
  return unique([...near, ...linked, ...priorities.ready.map(({ issue }) => issue.ref), ...open]);
}

function describe(report: Report, refs: readonly Ref[]): PageNode[] {
  const { backlog, schedule } = report;
  const statusOf = nodeStatuses(report);
  const numbers = new Map(refs.map((ref, index) => [ref, index]));
  const drawn = (others: readonly Ref[]): number[] => others.flatMap((ref) => numbers.get(ref) ?? []);
  const slots = new Map(schedule.slots.map((slot) => [slot.issue.ref, slot]));
  return refs.map((ref) => {
    const issue = backlog.issue(ref);
    const isOurs = issue?.state === 'open' && isHomeIssue(issue);
    const values = (category: string): string[] =>
      (isOurs && backlog.labelsOf(issue).values.get(category)) || [];
    const blockers = isOurs ? backlog.waitingOn(ref) : [];
    return {
      ref,
      title: titleOf(issue),
      url: webAddress(issue?.url),
      ...statusOf(ref),
      priority: values('priority')[0],
      facts: [...values('effort').map((effort) => `${effort} effort`), ...planned(slots.get(ref))],
      components: values('component'),
      blockers: drawn(blockers.filter(({ through }) => !through).map((blocker) => blocker.ref)),
      inherited: drawn(blockers.filter(({ through }) => through).map((blocker) => blocker.ref)),
      children: isOurs ? drawn(backlog.progressOf(ref).open) : [],
    };
  });
}

function planned(slot: Slot | undefined): string[] {
  if (!slot) return [];
  return [
    `day ${tenths(slot.start)} to ${tenths(slot.end)}`,
    ...(slot.isOnCriticalPath ? ['critical path'] : []),
  ];
}
