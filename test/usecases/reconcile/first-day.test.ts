import { describe, expect, it } from 'vitest';
import { runAction } from '../../support/action.ts';
import { DOORS, keptBy } from '../../support/doors.ts';
import { type Project, project, team, WELL_LABELLED } from '../../support/team.ts';

const form = (priority: string, status = 'Ready') =>
  `### Component\n\nAPI\n\n### Priority\n\n${priority}\n\n### Status\n\n${status}`;
const commented = ({ repo }: Pick<Project, 'repo'>) =>
  repo.issues().filter((n) => repo.issue(n).comments.length > 0);
const defined = ({ repo }: Pick<Project, 'repo'>) => repo.labels().map(({ name }) => name);

describe('who is reminded of labels', () => {
  const open = (scene: Project) =>
    ['tom', 'agent[bot]', 'eve', 'nightly[bot]'].map((login) => scene.repo.as(login).open({ title: 'Bare' }));

  it.each(DOORS)('is the team alone, and every new issue gets the triage label (%s)', async (door) => {
    const scene = await keptBy(door, { config: 'trust:\n  bots: [agent]' });
    const issues = open(scene);
    await scene.pass();
    expect(commented(scene)).toEqual([1, 2]);
    expect(issues.map(scene.labels)).toEqual(Array(4).fill(['needs-triage']));
  });

  it("can be everyone, but never a bot's dashboard", async () => {
    const scene = await keptBy('the App', { config: 'labels:\n  remind: everyone' });
    const issues = open(scene);
    const body = `Depends on #1\n\n${form('High')}`;
    const dashboard = scene.repo.as('renovate[bot]').open({ title: 'Dependency Dashboard', body });
    await scene.pass();
    expect(commented(scene)).toEqual(issues);
    expect(scene.repo.issue(dashboard)).toMatchObject({ labels: [], blockedBy: [] });
  });

  it('includes the author of the issue that sets off the first run of the Action', async () => {
    const { github, alice, later, standing, labels, repo } = await project();
    const old = alice.open({ title: 'Old' });
    const n = alice.open({ title: 'First', body: `Supersedes #${old}` });
    const payload = { action: 'opened', issue: { number: n } };
    later();
    expect((await runAction(github, 'issues', payload)).status).toBe(0);
    expect([standing(n), repo.issue(old).state]).toEqual([expect.stringContaining('No priority'), 'closed']);
    alice.label(n, ...WELL_LABELLED);
    await runAction(github, 'schedule');
    expect([standing(n), labels(n)]).toEqual(['', WELL_LABELLED.toSorted()]);
  });
});

describe('old issues', () => {
  const options = {
    repo: { labels: ['P1', 'P2'] },
    before({ alice }: Project) {
      for (let n = 1; n <= 30; n++)
        alice.open({ title: `Old ${n}`, body: n % 10 === 0 ? 'Depends on #1' : form('P0'), labels: ['P1'] });
    },
  };
  const moveAll = ({ repo, tom }: Project) => {
    for (const n of repo.issues()) {
      tom.label(n, 'P2');
      if (n % 2 === 0) tom.unlabel(n, 'P1');
    }
  };

  it.each(DOORS)('move from P1 to P2 without a comment (%s)', async (door) => {
    const scene = await keptBy(door, options);
    moveAll(scene);
    scene.alice.edit(2, { title: 'Reworded', body: 'Still wanted.' });
    await scene.pass();
    expect(commented(scene)).toEqual([]);
    expect([1, 2, 10].map(scene.labels)).toEqual([['P2'], ['P2'], ['P2', 'status:blocked']]);
  });

  it('can be held to the categories once they change', async () => {
    const scene = await keptBy('the App', { ...options, config: 'labels:\n  enforce: changed' });
    scene.tom.label(2, 'P2');
    await scene.pass();
    expect(commented(scene)).toEqual([2]);
  });

  it('are held to them by sweep --all, until they are put right', async () => {
    const scene = await keptBy('the App', {
      before: ({ alice, eve }) => [alice, eve].map((author) => author.open({ title: 'Old' })),
    });
    await scene.run(['sweep', '--all']);
    await scene.pass();
    expect([commented(scene), scene.labels(2)]).toEqual([[1], ['needs-triage']]);
    for (const n of [1, 2]) scene.tom.label(n, ...WELL_LABELLED);
    await scene.pass();
    expect([commented(scene), scene.labels(2)]).toEqual([[], WELL_LABELLED.toSorted()]);
  });

  it.each([true, false])(
    'close what they supersede only on a new statement (GraphQL: %s)',
    async (graphql) => {
      const { repo, alice, pass } = await keptBy('the App', {
        github: { graphql },
        config: 'labels:\n  enforce: changed',
        before({ task, alice: author, later }) {
          const [, , , edited] = [task(), task(), task('Supersedes #1'), task()];
          later();
          author.edit(edited, { body: 'Supersedes #2' });
          task();
        },
      });
      for (const n of [1, 2, 3, 4]) alice.label(n, 'priority:high');
      alice.edit(4, { title: 'Reworded', body: 'Supersedes #2\n\nWith more detail.' });
      alice.close(3);
      await pass();
      alice.edit(3, { body: 'Supersedes #1 and #5' });
      await pass();
      expect([1, 2, 5].map((n) => repo.issue(n).state)).toEqual(['open', 'open', 'closed']);
    },
  );
});

describe('a label that is renamed or deleted', () => {
  it.each([...DOORS.map((door) => [door, true] as const), ['the App', false] as const])(
    'draws no comment and does not come back (%s, GraphQL: %s)',
    async (door, graphql) => {
      const scene = await keptBy(door, { github: { graphql } });
      const { alice, task, pass, labels } = scene;
      for (let count = 0; count < 6; count++) task();
      await pass();
      alice.renameLabel('effort:small', 'bite');
      alice.deleteLabel('component:api');
      await pass();
      expect([commented(scene), labels(6)]).toEqual([[], ['bite', 'priority:medium', 'status:ready']]);
      expect(defined(scene).filter((name) => WELL_LABELLED.includes(name))).toHaveLength(2);

      const fresh = task('', ['bug']);
      await pass();
      expect(commented(scene)).toEqual([fresh]);
    },
  );

  it('is not used either: by the graph, a form, a command or triage', async () => {
    const scene = await team();
    const { alice, task, settle, ask, labels, standing, posts } = scene;
    const gone = ['status:blocked', 'priority:high', 'needs-triage'];
    for (const name of gone) alice.deleteLabel(name);
    await settle();
    const [blocker, waiter, answered] = [task(), task('Depends on #1'), task(form('High'), [])];
    await settle();
    expect([labels(waiter), standing(waiter)]).toEqual([WELL_LABELLED.toSorted(), '**Waiting on** #1.']);
    expect((await ask(answered, '/priority high')).answer).toBe(
      'This repository has no label for the priority `high`. Choose `priority:critical`, `priority:low` or `priority:medium`.',
    );
    alice.close(blocker);
    await settle();
    expect(posts(waiter)).toEqual([expect.stringContaining('**Unblocked:**')]);
    expect(defined(scene).filter((name) => gone.includes(name))).toEqual([]);
  });

  it('stays away when the configuration adds a category, whose labels are created once', async () => {
    const scene = await keptBy('the App');
    const { alice, pass } = scene;
    alice.deleteLabel('effort:large');
    alice.push({ '.github/signalbox.yml': 'labels:\n  categories:\n    team:\n      values: [red, blue]' });
    await pass();
    alice.deleteLabel('team:red');
    await pass();
    expect(defined(scene).filter((name) => /^team|large/.test(name))).toEqual(['team:blue']);
  });
});

describe("the repository's own statuses", () => {
  it('can be set by command, and get no `ready` beside them on release', async () => {
    const own = ['status: confirmed', 'status: blocked', 'status: ready'];
    const { alice, task, settle, ask, labels } = await team({ repo: { labels: own } });
    const [blocker, n] = [task('', []), task('Depends on #1', [])];
    await settle();
    expect((await ask(n, '/status confirmed')).answer).toBe('Status: `status: confirmed`.');
    alice.close(blocker);
    await settle();
    expect(labels(n)).toEqual(['needs-triage', 'status: confirmed']);
  });
});

describe("a stranger's form", () => {
  it.each(DOORS)('only suggests a priority and a status, also when it is edited (%s)', async (door) => {
    const scene = await keptBy(door);
    const { eve, tom, task, pass, labels, ready } = scene;
    const first = task('', ['component:api', 'priority:high', 'effort:small', 'status:ready']);
    const n = eve.open({ title: 'Urgent to me', body: form('Critical', 'In progress') });
    await pass();
    expect([labels(n), await ready(), commented(scene)]).toEqual([
      ['component:api', 'needs-triage'],
      [first, n],
      [],
    ]);
    tom.comment(n, '/priority low');
    await pass();
    eve.edit(n, { body: form('High', 'Blocked') });
    await pass();
    expect(labels(n)).toEqual(['component:api', 'needs-triage', 'priority:low']);
  });

  it('can be trusted, and what it set then stays until the answer changes', async () => {
    const { alice, eve, pass, labels } = await keptBy('the App', { config: 'trust:\n  forms: everyone' });
    const n = eve.open({ title: 'Form', body: form('Low') });
    await pass();
    alice.push({ '.github/signalbox.yml': 'version: 1' });
    await pass();
    expect(labels(n)).toEqual(['component:api', 'needs-triage', 'priority:low', 'status:ready']);
    eve.edit(n, { body: form('Critical') });
    await pass();
    expect(labels(n)).toEqual(['component:api', 'needs-triage', 'status:ready']);
  });
});

describe.each([...DOORS.map((door) => [door, true] as const), ['the App', false] as const])(
  'a deleted comment (%s, GraphQL: %s)',
  (door, graphql) => {
    async function scene() {
      const kept = await keptBy(door, { github: { graphql } });
      const dismiss = async (n: number) => {
        for (const { id } of kept.repo.issue(n).comments) kept.tom.deleteComment(id);
        await kept.pass();
        expect(kept.posts(n)).toEqual([]);
      };
      return { ...kept, dismiss };
    }

    it('about labels stays away until something else is wrong', async () => {
      const { alice, task, pass, dismiss, standing } = await scene();
      const n = task('', ['component:api']);
      await pass();
      await dismiss(n);
      alice.label(n, 'priority:low');
      alice.edit(n, { body: 'More detail.' });
      await pass();
      expect(standing(n)).toBe('');
      alice.unlabel(n, 'component:api');
      await pass();
      expect(standing(n)).toContain('No component label');
    });

    it('about waiting stays away until the blockers change, and the release is still told', async () => {
      const { alice, task, pass, dismiss, standing, status, posts } = await scene();
      const [, , n] = [task(), task(), task('Depends on #1')];
      await pass();
      await dismiss(n);
      alice.edit(n, { body: 'Depends on #1 and #2' });
      await pass();
      expect(standing(n)).toBe('**Waiting on** #1 and #2.');
      await dismiss(n);
      for (const blocker of [1, 2]) alice.close(blocker);
      await pass();
      expect([status(n), posts(n)]).toEqual(['status:ready', [expect.stringContaining('**Unblocked:**')]]);
      await dismiss(n);
    });

    it("does not make Signalbox override a person's status", async () => {
      const { alice, tom, task, pass, dismiss, status } = await scene();
      const [, waiter, started] = [task(), task('Depends on #1'), task()];
      alice.openPull({ title: 'Work', body: `Closes #${started}` });
      await pass();
      await dismiss(waiter);
      await dismiss(started);
      tom.unlabel(waiter, 'status:blocked');
      for (const n of [waiter, started]) tom.label(n, 'status:needs-investigation');
      await pass();
      expect([waiter, started].map(status)).toEqual(Array(2).fill('status:needs-investigation'));
    });
  },
);

describe.each(DOORS)('closing an issue (%s)', (door) => {
  it("takes off the status that Signalbox set, and leaves a person's", async () => {
    const { alice, tom, task, pass, status } = await keptBy(door);
    const [merged, drafted, byHand, early] = [task(), task(), task(), task()];
    await pass();
    tom.label(byHand, 'status:in-progress');
    tom.label(early, 'status:ready-review');
    await pass();
    const pulls = [merged, early].map((n) => alice.openPull({ title: 'Work', body: `Closes #${n}` }));
    alice.openPull({ title: 'Draft', body: `Closes #${drafted}`, draft: true });
    await pass();
    expect([status(merged), status(drafted)]).toEqual(['status:ready-review', 'status:in-progress']);
    for (const pull of pulls) alice.merge(pull);
    for (const n of [drafted, byHand]) alice.close(n);
    await pass();
    expect([merged, drafted, byHand, early].map(status)).toEqual([
      '',
      '',
      'status:in-progress',
      'status:ready-review',
    ]);
    alice.reopen(merged);
    await pass();
    expect(status(merged)).toBe('status:ready');
  });
});
