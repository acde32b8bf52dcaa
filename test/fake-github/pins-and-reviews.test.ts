import { afterEach, beforeEach, expect, it } from 'vitest';
import { type Scene, SHOP, startScene } from './scene.ts';

let scene: Scene;

beforeEach(async () => {
  scene = await startScene();
});

afterEach(async () => {
  await scene.github.close();
  expect(scene.github.violations).toEqual([]);
});

it('pins three issues and refuses a fourth', async () => {
  const { alice, call, repo } = scene;
  const pin = async (number: number) => {
    const id = (await call(`GET ${SHOP}/issues/${number}`)).body.node_id;
    const query = 'mutation($id: ID!) { pinIssue(input: { issueId: $id }) { issue { isPinned } } }';
    return (await call('POST /graphql', { query, variables: { id } })).body;
  };
  alice.pin(1);
  alice.pin(2);
  expect((await pin(3)).data.pinIssue.issue).toEqual({ isPinned: true });
  expect((await pin(alice.open({ title: 'Four' }))).errors).toMatchObject([{ type: 'UNPROCESSABLE' }]);
  expect(repo.pinned()).toEqual([1, 2, 3]);
});

it('records when a draft is ready, who is asked and who reviews', async () => {
  const { alice, call, repo } = scene;
  const number = alice.openPull({ title: 'Change', draft: true });
  alice.setDraft(number, false);
  alice.requestReview(number, 'tom');
  alice.requestReview(number, 'rita');
  repo.as('tom').review(number, 'CHANGES_REQUESTED');

  expect((await call(`GET ${SHOP}/pulls/${number}`)).body.requested_reviewers).toMatchObject([
    { login: 'rita' },
  ]);
  expect((await call(`GET ${SHOP}/pulls/${number}/reviews`)).body).toMatchObject([
    { state: 'CHANGES_REQUESTED', user: { login: 'tom' } },
  ]);
  expect((await call(`GET ${SHOP}/issues/${number}/timeline`)).body.map(({ event }) => event)).toEqual([
    'ready_for_review',
    'review_requested',
    'review_requested',
    'reviewed',
  ]);
});
