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

const events = () => scene.github.webhooks.take().map(({ name, payload }) => `${name}.${payload.action}`);

it('redirects from a former name, keeping the method of a write', async () => {
  const { github, alice, call } = scene;
  alice.renameRepo('store');
  expect(github.webhooks.take()).toMatchObject([
    {
      payload: {
        repository: { full_name: 'acme/store' },
        changes: { repository: { name: { from: 'shop' } } },
      },
    },
  ]);
  const read = await call(`GET ${SHOP}/issues/1`);
  const write = await call(`POST ${SHOP}/issues/1/labels`, { labels: ['bug'] });
  expect([read.status, write.status]).toEqual([301, 307]);
  const moved = await call(`GET ${new URL(read.body.url).pathname}`);
  expect(moved.body.url).toBe(`${github.url}/repos/acme/store/issues/1`);
});

it('refuses writes while a repository is archived', async () => {
  const { alice, call } = scene;
  const write = async () => (await call(`POST ${SHOP}/issues/1/comments`, { body: 'Hello' })).status;
  alice.archiveRepo();
  expect([await write(), (await call(`GET ${SHOP}`)).body.archived]).toEqual([403, true]);
  alice.unarchiveRepo();
  expect(events()).toEqual(['repository.archived', 'repository.unarchived']);
  expect(await write()).toBe(201);
});

it('changes visibility, turns issues off, and deletes', async () => {
  const { alice, call, as } = scene;
  alice.setVisibility('internal');
  expect((await call(`GET ${SHOP}`)).body).toMatchObject({ private: true, visibility: 'internal' });
  expect((await as('eve')(`GET ${SHOP}`)).status).toBe(404);
  alice.setHasIssues(false);
  expect((await call(`GET ${SHOP}/issues/1`)).status).toBe(410);
  alice.deleteRepo();
  expect((await call(`GET ${SHOP}/pulls`)).status).toBe(404);
  expect(events()).toEqual(['repository.privatized', 'repository.deleted']);
});

it('expires installation tokens, and no others', async () => {
  const { github, call, as } = scene;
  const asAlice = as('alice');
  github.expireInstallationTokens();
  expect([(await call(`GET ${SHOP}`)).status, (await asAlice(`GET ${SHOP}`)).status]).toEqual([401, 200]);
});
