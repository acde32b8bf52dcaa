import * as z from 'zod';
import type { Issue } from '../../../core/backlog/issue.ts';
import { isBot } from '../../../core/tracker/accounts.ts';
import type { Ref } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import type { Participant, PullDetails } from '../../../usecases/ports/ports.ts';
import { queryIssues } from '../client/batch.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { login, nodes } from '../client/shapes.ts';
import { isMember } from '../issues/rest-issue.ts';
import { listTimeline } from '../issues/timeline-rest.ts';
import { restPull } from './pulls.ts';

/** Without GraphQL each costs a request or two, and a reader with no token has 60 an hour. */
const MAX_OVER_REST = { anonymous: 10, withToken: 100 };

const WRITTEN = 'author { __typename login } authorAssociation';
const DONE = 'actor { __typename login }';

const written = z
  .object({ author: login, authorAssociation: z.string() })
  .transform((each): Participant => ({ login: each.author, isMember: isMember(each.authorAssociation) }));
/** On somebody else's pull request, each of these takes triage rights. */
const done = z
  .object({ actor: login })
  .transform(({ actor }): Participant => ({ login: actor, isMember: true }));
const TRIAGE_EVENTS = ['labeled', 'assigned', 'milestoned', 'review_requested'];

const batch = {
  fields: `... on PullRequest {
    branch: headRefName head: headRefOid isFork: isCrossRepository
    reviews(first: 30) { nodes { ${WRITTEN} } }
    comments(first: 50) { nodes { ${WRITTEN} } }
    timelineItems(last: 20, itemTypes: [LABELED_EVENT, ASSIGNED_EVENT, MILESTONED_EVENT, REVIEW_REQUESTED_EVENT]) {
      nodes {
        ... on LabeledEvent { ${DONE} } ... on AssignedEvent { ${DONE} }
        ... on MilestonedEvent { ${DONE} } ... on ReviewRequestedEvent { ${DONE} }
      }
    }
  }`,
  schema: z
    .object({
      branch: z.string(),
      head: z.string(),
      isFork: z.boolean(),
      reviews: nodes(written),
      comments: nodes(written),
      timelineItems: nodes(done),
    })
    .transform(
      ({ branch, head, isFork, reviews, comments, timelineItems }): PullDetails => ({
        origin: { branch, head, isFork },
        participants: [...reviews, ...comments, ...timelineItems],
      }),
    ),
  size: 50,
};

const restEvent = z.object({
  event: z.string().default(''),
  actor: login.catch('ghost'),
  user: login.catch('ghost'),
  author_association: z.string().optional(),
});

const NOTHING_KNOWN: PullDetails = { origin: undefined, participants: [] };

/** What the issue listing does not say of open pull requests. */
export async function readPullDetails(api: RepoApi, pulls: Issue[]): Promise<Map<Ref, PullDetails>> {
  const answers = await queryIssues(
    api,
    pulls.map(({ ref }) => ref),
    batch,
  );
  const details = new Map<Ref, PullDetails>();
  let left = api.client.isAnonymous ? MAX_OVER_REST.anonymous : MAX_OVER_REST.withToken;
  for (const pull of pulls.toSorted((a, b) => b.updatedAt - a.updatedAt)) {
    const found = answers?.get(pull.ref) ?? (left-- > 0 ? await overRest(api, pull) : undefined);
    details.set(pull.ref, typeof found === 'object' ? found : NOTHING_KNOWN);
  }
  return details;
}

async function overRest(api: RepoApi, pull: Issue): Promise<PullDetails> {
  const { client, repo } = api;
  const timeline = listTimeline(api, pull.ref, restEvent, { maxPages: 1 });
  const participants = ((await unless([403, 404, 410], timeline)) ?? []).flatMap(
    ({ event, actor, user, author_association: association }): Participant[] => {
      if (event === 'commented' || event === 'reviewed')
        return [{ login: user, isMember: isMember(association) }];
      return TRIAGE_EVENTS.includes(event) ? [{ login: actor, isMember: true }] : [];
    },
  );
  const whole =
    pull.isDraft || isBot(pull.author)
      ? await unless(
          [403, 404, 410],
          client.get(client.rest.pulls.get, { ...repo, pull_number: pull.number }, restPull),
        )
      : undefined;
  return { origin: whole && { branch: whole.branch, head: whole.head, isFork: whole.isFork }, participants };
}
