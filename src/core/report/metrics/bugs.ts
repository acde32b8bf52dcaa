import type { Issue } from '../../backlog/issue.ts';
import { TrailNames } from '../../trail/names.ts';
import type { TrailConfig } from '../../trail/settings.ts';
import type { Activity } from './activity.ts';
import { defineMetric } from './define.ts';
import type { Coverage } from './listing.ts';
import { percentage } from './statistics.ts';
import { isWithin, type Window } from './window.ts';

/** How far back merges can be part of a release in this window: to the release before it. */
export function shippingStart(releases: readonly number[], window: Window): number {
  if (!releases.some((at) => isWithin(at, window))) return window.from;
  return releases.findLast((at) => at < window.from) ?? Number.NEGATIVE_INFINITY;
}

/** The listing of pull requests, as far as it holds all that each release shipped. */
function shippedCoverage({ pulls, releases }: Pick<Activity, 'pulls' | 'releases'>): Coverage {
  const { completeFrom, gap } = pulls;
  const firstInDoubt = releases.items.find((at) => at >= completeFrom);
  const isWhole = completeFrom === Number.NEGATIVE_INFINITY;
  return { completeFrom: isWhole || firstInDoubt === undefined ? completeFrom : firstInDoubt + 1, gap };
}

function bugFinder(trail: TrailConfig): (issue: Issue) => boolean {
  // With only this type to choose, an issue that is labelled as a feature too is still a bug.
  const types = new Map<string, string[]>().set('other', []).set('bug', trail.types.get('bug') ?? []);
  const names = new TrailNames({ ...trail, types });
  return (issue) =>
    issue.state !== 'duplicate' && issue.state !== 'not_planned' && names.typeOf(issue) === 'bug';
}

export const bugsAfterRelease = defineMetric({
  id: 'bugs_after_release',
  title: 'Bugs after release',
  description:
    'Bugs opened after a release, per pull request shipped in the window; without releases, a merge into the default branch ships.',
  unit: 'percent',
  side: 'under',
  defaultMark: 1,
  mayExceed100: true,
  hasNoDailyValue: true,
  whenEmpty: 'No pull request was shipped.',
  needs: ['pulls', 'releases', 'opened'],
  measure({ pulls, releases, opened }, { config }) {
    const [firstRelease] = releases.items;
    const shippedAt = pulls.items.flatMap(({ mergedAt, isIntoDefaultBranch }) => {
      if (mergedAt === undefined || !isIntoDefaultBranch) return [];
      return firstRelease === undefined ? mergedAt : (releases.items.find((at) => at >= mergedAt) ?? []);
    });
    const isBug = bugFinder(config.trail);
    const bugs = opened.items.filter((issue) => issue.createdAt >= (firstRelease ?? 0) && isBug(issue));
    return {
      coverage: [shippedCoverage({ pulls, releases }), releases, opened],
      valueIn: (window) =>
        percentage(
          bugs.filter(({ createdAt }) => isWithin(createdAt, window)).length,
          shippedAt.filter((at) => isWithin(at, window)).length,
        ),
    };
  },
});
