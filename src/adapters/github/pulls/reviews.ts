import * as z from 'zod';
import type { ReviewStep } from '../../../core/report/findings.ts';
import { localRef, type Ref, refNumber } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import type { ReviewSteps } from '../../../usecases/ports/ports.ts';
import { queryIssues } from '../client/batch.ts';
import { BATCH_SIZE } from '../client/caps.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { login, nodes, timestamp } from '../client/shapes.ts';
import { listTimeline } from '../issues/timeline-rest.ts';

const KINDS: Record<string, ReviewStep['kind']> = {
  APPROVED: 'approved',
  CHANGES_REQUESTED: 'changes_requested',
  COMMENTED: 'commented',
};

export const REVIEW_BATCH = {
  fields: `... on PullRequest {
    reviews(last: 30) { nodes { state at: submittedAt by: author { __typename login } } }
    timelineItems(last: 1, itemTypes: [READY_FOR_REVIEW_EVENT]) { nodes { ... on ReadyForReviewEvent { at: createdAt } } }
  }`,
  schema: z.object({
    reviews: nodes(z.object({ state: z.string(), at: timestamp.nullable(), by: login })),
    timelineItems: nodes(z.object({ at: timestamp })),
  }),
  size: BATCH_SIZE,
};

const restEvent = z.object({
  event: z.string().optional(),
  created_at: timestamp.nullish(),
  state: z.string().nullish(),
  submitted_at: timestamp.nullish(),
  user: login.catch('ghost'),
});

type Node = z.infer<typeof REVIEW_BATCH.schema>;

/** The reviews of each pull request, and when it last left draft. */
export async function readReviewSteps(api: RepoApi, numbers: number[]): Promise<ReviewSteps> {
  const refs = numbers.map(localRef);
  const answers = await queryIssues(api, refs, REVIEW_BATCH);
  const steps: ReviewSteps = new Map();
  for (const ref of refs) {
    const node = answers?.get(ref) ?? (await overRest(api, ref));
    if (typeof node !== 'string') steps.set(refNumber(ref), stepsIn(node));
  }
  return steps;
}

export function stepsIn({ timelineItems, reviews }: Node): (ReviewStep & { by: string })[] {
  return [
    ...timelineItems.map(({ at }) => ({ kind: 'ready' as const, at, by: '' })),
    ...reviews.flatMap(({ state, at, by }) => {
      const kind = KINDS[state];
      return kind && at ? { kind, at, by } : [];
    }),
  ];
}

async function overRest(api: RepoApi, ref: Ref): Promise<Node> {
  const events = (await unless([404, 410], listTimeline(api, ref, restEvent))) ?? [];
  return {
    reviews: events.flatMap(({ event, state, submitted_at: at, user: by }) =>
      event === 'reviewed' && state && at ? { state: state.toUpperCase(), at, by } : [],
    ),
    timelineItems: events.flatMap(({ event, created_at: at }) =>
      event === 'ready_for_review' && at ? { at } : [],
    ),
  };
}
