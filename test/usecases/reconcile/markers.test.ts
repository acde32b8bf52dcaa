import { expect, it } from 'vitest';
import { team } from '../../support/team.ts';

// Repositories hold these texts. They are written out, so that no change to the writer can hide a break.
it('reads the markers and the installation label of format 1', async () => {
  const { github, repo, alice, task, settle, sweep } = await team();
  const bot = repo.as('signalbox[bot]');
  const [old, asked] = [task(), task('Supersedes #1')];
  bot.comment(old, '<!-- signalbox:v1 {"kind":"superseded","refs":["#2"]} -->\n\nSuperseded.');
  bot.close(old, 'not_planned');
  const command = alice.comment(asked, '/priority medium');
  bot.comment(
    asked,
    `<!-- signalbox:v1 {"kind":"answer","to":${command},"changes":[{"category":"priority","add":["medium"],"remove":[]}]} -->\n\nDone.`,
  );
  bot.comment(
    asked,
    '<!-- signalbox:v1 {"kind":"standing","held":true,"waiting":false,"cycle":false,"refs":[]} -->\n\nStale.',
  );
  github.clearRequests();
  await sweep();
  expect(github.writes().map(({ method }) => method)).toEqual(['DELETE']);

  alice.edit(asked, { body: '' });
  await settle();
  expect(repo.issue(old).state).toBe('open');
  expect(repo.labels().find(({ name }) => name === 'signalbox:installed')?.description).toMatch(
    /^v1 \d{4}-\d\d-\d\dT[\d:.]+Z: /,
  );
});
