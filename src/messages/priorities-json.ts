import type { Issue } from '../backlog/issue.ts';
import type { Priorities } from '../backlog/priorities.ts';
import { plain } from '../markdown/build.ts';
import type { NamedIssue, PrioritiesJson } from './json-shapes.ts';
import { fullProblem, rationale } from './phrases.ts';

function entry<Fields>({ number, title, url }: Issue, fields: Fields): NamedIssue & Fields {
  return { number, title, url, ...fields };
}

export function prioritiesJson(priorities: Priorities, limit = Number.POSITIVE_INFINITY): PrioritiesJson {
  return {
    ready: priorities.ready.slice(0, limit).map((weight) =>
      entry(weight.issue, {
        priority: weight.priority,
        effort: weight.effort,
        rationale: plain(rationale(weight)),
        inherited_priority: weight.inheritedPriority,
        blocks_count: weight.unblocks,
        assumed: weight.assumed,
      }),
    ),
    blocked: priorities.blocked.map(({ issue, blockers, roots }) =>
      entry(issue, {
        blocked_by: blockers.map(({ ref }) => ref),
        root_blockers: roots,
        blockers,
      }),
    ),
    high_leverage: priorities.highLeverage.map(({ issue, unblocks }) =>
      entry(issue, {
        blocks_count: unblocks,
      }),
    ),
    needs_attention: priorities.attention.map(({ issue, problems }) =>
      entry(issue, {
        problems: problems.map((problem) => ({ kind: problem.kind, message: plain(fullProblem(problem)) })),
      }),
    ),
    cycles: priorities.cycles,
  };
}
