import { userJson } from '../json/accounts.ts';
import type { Account, Issue, Review } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { announceIssue, record, touch } from './announce.ts';
import { requireOpenPull } from './pulls.ts';

export function requestReview(act: Act, issue: Issue, reviewer: Account): void {
  const { requestedReviewers } = requireOpenPull(issue);
  if (requestedReviewers.includes(reviewer)) return;
  requestedReviewers.push(reviewer);
  touch(act, issue);
  record(act, issue, { event: 'review_requested', reviewer });
  announceIssue(act, issue, 'review_requested', { requested_reviewer: userJson(act.world, reviewer) });
}

/** No webhook follows: the App does not subscribe to reviews. */
export function submitReview(act: Act, issue: Issue, state: Review['state']): void {
  const { world, actor } = act;
  const pull = requireOpenPull(issue);
  const review = { id: world.nextLargeId(), state, author: actor, commit: pull.head, at: world.now() };
  pull.reviews.push(review);
  pull.requestedReviewers = pull.requestedReviewers.filter((account) => account !== actor);
  touch(act, issue);
  record(act, issue, { event: 'reviewed', review });
}
