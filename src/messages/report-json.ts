import { isoTime } from '../agents/ledger.ts';
import { refNumber } from '../backlog/ref.ts';
import { plain } from '../markdown/build.ts';
import type { Report } from '../report/report.ts';
import { costsJson } from './handoff.ts';
import { metricsJson } from './metrics.ts';
import { namedIssue as named } from './named-issue.ts';
import { prioritiesJson } from './priorities-json.ts';
import { scheduleJson } from './schedule-json.ts';

/** Nothing is cut here. Scripts are written against these fields: add freely, rename none. */
export function reportJson(report: Report): object {
  const { backlog, priorities, holds, epics, concerns, schedule, metrics } = report;
  const { ready, blocked, high_leverage: rootBlockers, cycles, ...others } = prioritiesJson(priorities);
  return {
    repository: backlog.snapshot.home.repo ?? null,
    generated_at: isoTime(report.now),
    open: priorities.openCount,
    next_up: ready,
    blocked,
    root_blockers: rootBlockers,
    cycles,
    left_out: others.left_out,
    missing_labels: others.missing_labels,
    holds: holds.map(({ issue, holders, isClaim, isInReview, files, since, pulls }) => ({
      ...named(issue),
      holders,
      claimed: isClaim,
      in_review: isInReview,
      files,
      since: since === undefined ? null : isoTime(since),
      pulls,
    })),
    epics: epics.map(({ issue, done, total, end }) => ({ ...named(issue), done, total, end: end ?? null })),
    needs_a_person: concerns.flatMap(({ kind, concerns: found }) =>
      found.map(({ ref, subject, detail }) => ({
        kind,
        number: ref ? refNumber(ref) : null,
        subject,
        message: plain(detail),
      })),
    ),
    plan: scheduleJson(schedule),
    metrics: metrics ? metricsJson(metrics) : null,
    costs: report.costs ? costsJson(report.costs) : null,
    gaps: report.gaps,
  };
}
