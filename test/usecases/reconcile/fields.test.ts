import { expect, it } from 'vitest';
import { ranked } from '../../support/cli.ts';
import { team } from '../../support/team.ts';

const REST = ['component:api', 'status:ready'];

/** A repository that keeps priority and effort in its organisation's fields. */
async function withFields(options: Parameters<typeof team>[0] = {}) {
  const scene = await team({
    ...options,
    before: ({ task, alice }) => {
      const first = task('', REST);
      alice.setField(first, 'Priority', 'Medium');
      alice.setField(first, 'Effort', 'High');
    },
  });
  const place = async (number: number) =>
    (await scene.run(['prioritize', '--json'])).json().ready.find((each) => each.number === number);
  return { ...scene, place };
}

it('creates no label for a category that is kept in a field, and asks for the field', async () => {
  const { repo, alice, task, settle, standing, labels } = await withFields();
  expect(repo.labels().filter(({ name }) => /priority|effort/.test(name))).toEqual([]);
  const n = task('', REST);
  alice.setField(n, 'Effort', 'Low');
  await settle();
  expect(standing(n)).toContain(
    'No priority. Set the field `Priority` to `Urgent`, `High`, `Medium` or `Low`.',
  );
  expect(standing(n)).not.toContain('effort');
  alice.setField(n, 'Priority', 'Urgent');
  await settle();
  expect([standing(n), labels(n)]).toEqual(['', REST]);
});

it('writes a command to the field, and leaves the other field', async () => {
  const { ask, labels, place, github, sweep } = await withFields();
  expect((await ask(1, '/priority critical', 'eve')).answer).toContain('stands as a suggestion');
  expect((await ask(1, '/priority critical')).answer).toBe('The field `Priority` is set.');
  expect([await place(1), labels(1)]).toMatchObject([{ priority: 'critical', effort: 'large' }, REST]);
  expect((await ask(1, '/effort soon')).answer).toContain('Choose `High`, `Medium` or `Low`.');
  github.clearRequests();
  await sweep();
  expect(github.writes()).toEqual([]);
});

it("fills a field from the form once, and not from a stranger's priority", async () => {
  const { alice, eve, settle, sweep, place, standing } = await withFields();
  const body = '### Priority\n\nHigh\n\n### Effort\n\nSmall';
  const [ours, theirs] = [alice, eve].map((author) => author.open({ title: 'Form', body, labels: REST }));
  await settle();
  expect([standing(ours), (await place(ours)).rationale]).toEqual(['', 'high priority, small effort']);
  expect((await place(theirs)).rationale).toBe('medium priority (assumed), small effort');
  alice.setField(ours, 'Priority');
  await settle();
  await sweep();
  expect(standing(ours)).toContain('No priority.');
});

it.each([
  [{}, 'priority through #2, effort from its field'],
  [{ private: true }, 'critical through #2, large effort'],
])('ranks by fields, and repeats their values only in private: %j', async (repo, rationale) => {
  const { alice, task, settle, ask } = await withFields({ repo });
  alice.setField(task('Depends on #1', REST), 'Priority', 'Urgent');
  await settle();
  const { answer } = await ask(1, '/why\n/prioritize\n/plan 1');
  expect(answer).toContain(rationale);
  expect(/critical through|large|7 days/.test(answer)).toBe('private' in repo);
});

it('keeps to labels where fields are turned off', async () => {
  const { repo, place } = await withFields({ config: 'labels:\n  fields: false' });
  expect(repo.labels().map(({ name }) => name)).toContain('priority:high');
  expect((await place(1)).assumed).toEqual(['priority', 'effort']);
});

it('reads fields from a REST export', async () => {
  const { ready } = await ranked([
    { number: 1 },
    {
      number: 2,
      issue_field_values: [
        {
          issue_field_name: 'Priority',
          data_type: 'single_select',
          value: 7,
          single_select_option: { name: 'P1' },
        },
        { issue_field_name: 'Story points', data_type: 'number', value: 8 },
        { issue_field_name: 'Target date', data_type: 'date', value: '2027-01-01' },
      ],
    },
  ]);
  expect(ready[0]).toMatchObject({ number: 2, priority: 'high', effort: 'large' });
});
