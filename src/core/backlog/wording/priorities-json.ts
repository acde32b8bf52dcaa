import { plain } from '../../../lib/markdown/build.ts';
import type { NamedIssue, PrioritiesJson } from '../../tracker/json-shapes.ts';
import type { Issue } from '../issue.ts';
import type { Priorities } from '../priorities.ts';
import { namedIssue } from './named-issue.ts';
import { fullProblem, rationale } from './phrases.ts';
import { whyNotReady } from './why.ts';

function entry<Fields>(issue: Issue, fields: Fields): NamedIssue & Fields {
  return Object.assign(namedIssue(issue), fields);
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
        open_pulls: weight.doubtfulPulls.map(({ ref }) => ref),
      }),
    ),
    ordered_by: priorities.orderedBy,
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
    left_out: priorities.leftOut.map(({ issue, readiness }) =>
      entry(issue, { reason: readiness, message: plain(whyNotReady(priorities.backlog, issue)) }),
    ),
    missing_labels: priorities.missingLabels.map(({ issue, categories }) => entry(issue, { categories })),
    cycles: priorities.cycles,
  };
}
