import { STATUS } from '../backlog/labels/categories.ts';
import type { Branch, Pull } from './pull.ts';

/** The way from one issue to its merge, as far as it has come. */
export interface Trail {
  /** `branch` is where the spec is, until it reaches the default branch. */
  spec: { path: string; branch?: string } | undefined;
  branches: Branch[];
  /** By number. One that does not close the issue is tied to it by its branch alone. */
  pulls: { pull: Pull; closes: boolean }[];
}

export interface Stage {
  /** Changes when, and only when, the status has to be set again. */
  key: string;
  status: string | undefined;
}

export const NO_TRAIL: Trail = { spec: undefined, branches: [], pulls: [] };

/** The heads at which pull requests were closed or claims ended. A branch still at one of them is left over, not at work. */
export function spentHeads(
  { pulls, branches }: Trail,
  remembered: readonly string[],
  isAbandoned: boolean,
): string[] {
  const closedOn = pulls.flatMap(({ pull }) => (pull.state === 'open' ? [] : pull.head));
  return branches
    .map(({ head }) => head)
    .filter((head) => isAbandoned || closedOn.includes(head) || remembered.includes(head));
}

export function stageOf(
  trail: Trail,
  spent: readonly string[],
  reopenedAt: number,
  isClaimed: boolean,
): Stage | undefined {
  const open = trail.pulls.filter(({ pull }) => pull.state === 'open');
  if (open.some(({ pull, closes }) => closes && !pull.isDraft))
    return { key: 'review', status: STATUS.readyReview };
  const heads = [...open.map(({ pull }) => pull.head), ...trail.branches.map(({ head }) => head)];
  if (isClaimed || heads.some((head) => !spent.includes(head))) {
    return { key: 'work', status: STATUS.inProgress };
  }
  const [last] = trail.pulls
    .filter(({ pull }) => pull.state !== 'open')
    .toSorted((a, b) => (b.pull.closedAt ?? 0) - (a.pull.closedAt ?? 0));
  if (!last) return undefined;
  const { pull, closes } = last;
  const isDelivered = closes && pull.state === 'merged' && reopenedAt <= (pull.closedAt ?? 0);
  return isDelivered
    ? { key: `merged ${pull.number}`, status: undefined }
    : { key: `returned ${pull.number}`, status: STATUS.ready };
}

export function isUnderWay(stageKey: string | undefined): boolean {
  return stageKey === 'work' || stageKey === 'review';
}
