import { describe, expect, it } from 'vitest';
import { team, WELL_LABELLED } from '../../support/team.ts';

const without = (category: string) => WELL_LABELLED.filter((label) => !label.startsWith(category));

describe('the four categories', () => {
  it('keeps one comment that is edited in place and goes when all is well', async () => {
    const { alice, repo, settle, standing, labels } = await team();
    const n = alice.open({ title: 'Bare' });
    await settle();
    expect(labels(n)).toEqual(['needs-triage']);
    expect(standing(n)).toContain('No priority label. Choose `critical`, `high`, `medium` or `low`.');
    const [{ id }] = repo.issue(n).comments;

    alice.label(n, 'priority:high', 'component:api');
    await settle();
    expect(repo.issue(n).comments.map((comment) => comment.id)).toEqual([id]);
    expect(standing(n)).not.toContain('No priority');
    expect(standing(n)).toContain('No effort label');

    alice.label(n, 'effort:small', 'status:ready');
    await settle();
    expect(repo.issue(n).comments).toEqual([]);
    expect(labels(n)).toEqual(['component:api', 'effort:small', 'priority:high', 'status:ready']);
  });

  it('writes nothing on an issue that is in order', async () => {
    const { github, task, settle } = await team();
    github.clearRequests();
    task();
    await settle();
    expect(github.writes()).toEqual([]);
  });

  it('lets a second value replace the first, and keeps several components', async () => {
    const { alice, task, settle, labels, posts } = await team();
    const n = task();
    await settle();
    alice.label(n, 'priority:critical', 'component:backend');
    await settle();
    expect(labels(n)).toEqual([
      'component:api',
      'component:backend',
      'effort:small',
      'priority:critical',
      'status:ready',
    ]);
    expect(posts(n)).toEqual([]);
  });

  it('reports two values that were set together, and removes neither', async () => {
    const { task, settle, standing, labels } = await team();
    const n = task('', [...WELL_LABELLED, 'priority:low']);
    await settle();
    expect(standing(n)).toContain('More than one priority: `low` and `medium`.');
    expect(labels(n)).toEqual(expect.arrayContaining(['priority:low', 'priority:medium', 'needs-triage']));
  });

  it('reports an unknown value and does not guess', async () => {
    const { task, settle, standing, labels } = await team();
    const n = task('', [...without('priority'), 'priority:hihg']);
    await settle();
    expect(standing(n)).toContain('`priority:hihg` is not a known priority.');
    expect(labels(n)).not.toContain('priority:high');
  });

  it('does not put back a label that a person removed', async () => {
    const { alice, settle, sweep, labels, standing } = await team();
    const n = alice.open({ title: 'Form', body: '### Priority\n\nHigh' });
    await settle();
    alice.unlabel(n, 'priority:high');
    alice.unlabel(n, 'needs-triage');
    await settle();
    await sweep();
    expect(labels(n)).toEqual([]);
    expect(standing(n)).toContain('No priority label');
  });

  it('answers ten labels at once with one comment and touches no label of another tool', async () => {
    const { github, alice, settle, posts, labels } = await team();
    const n = alice.open({ title: 'Busy' });
    const others = Array.from({ length: 10 }, (_, index) => `other-${index}`);
    for (const label of others) alice.label(n, label);
    github.clearRequests();
    await settle();
    expect(posts(n)).toHaveLength(1);
    expect(labels(n)).toEqual(['needs-triage', ...others]);
    expect(github.writes().map(({ method }) => method)).toEqual(['POST', 'POST']);
  });

  it('leaves exempt issues alone', async () => {
    const { alice, settle, repo } = await team({ config: 'labels:\n  exempt: [question]' });
    const n = alice.open({ title: 'How do I?', labels: ['Question'] });
    await settle();
    expect(repo.issue(n)).toMatchObject({ labels: ['Question'], comments: [] });
  });

  it('takes its comment and label off an issue that is closed', async () => {
    const { alice, settle, repo } = await team();
    const n = alice.open({ title: 'Bare' });
    await settle();
    expect(repo.issue(n)).toMatchObject({ labels: ['needs-triage'], comments: [{}] });
    alice.close(n);
    await settle();
    expect(repo.issue(n)).toMatchObject({ labels: [], comments: [] });
  });

  it('labels a locked issue without trying to comment', async () => {
    const { github, alice, settle, repo } = await team();
    const n = alice.open({ title: 'Heated' });
    alice.lock(n);
    github.clearRequests();
    await settle();
    expect(repo.issue(n).labels).toEqual(['needs-triage']);
    expect(github.writes()).toHaveLength(1);
  });
});

describe('the grace period', () => {
  const config = 'labels:\n  grace_seconds: 2';

  it('does not complain to an agent that labels its issue a moment later', async () => {
    const { github, alice, app, deliver } = await team({ config });
    github.clearRequests();
    const n = alice.open({ title: 'From an agent' });
    const delivered = deliver(github.webhooks.take());
    await expect
      .poll(() => github.requests.filter(({ path }) => path === '/graphql').length, { interval: 5 })
      .toBeGreaterThan(1);
    alice.label(n, ...WELL_LABELLED);
    await delivered;
    await app.idle();
    expect(github.writes()).toEqual([]);
  });

  it('comes back by itself when it is over', async () => {
    const { github, alice, deliver, labels } = await team({ config });
    const n = alice.open({ title: 'Forgotten' });
    await deliver(github.webhooks.take());
    expect(labels(n)).toEqual(['needs-triage']);
  });
});

describe('status transitions', () => {
  it('undoes a forbidden change once, with the reason', async () => {
    const { alice, task, settle, sweep, status, posts } = await team();
    const n = task('', [...without('status'), 'status:needs-investigation']);
    await settle();
    alice.unlabel(n, 'status:needs-investigation');
    alice.label(n, 'status:ready-review');
    await settle();
    expect(status(n)).toBe('status:needs-investigation');
    expect(posts(n)).toEqual([
      expect.stringContaining('Status cannot go from `needs-investigation` to `ready-review`.'),
    ]);

    alice.label(n, 'status:ready-review');
    await settle();
    await sweep();
    expect(status(n)).toBe('status:ready-review');
    expect(posts(n)).toHaveLength(1);
  });

  it('follows the configured transitions', async () => {
    const config = 'labels:\n  categories:\n    status:\n      transitions:\n        ready: [in-progress]';
    const { alice, task, settle, status } = await team({ config });
    const [allowed, refused] = [task(), task()];
    await settle();
    alice.label(allowed, 'status:in-progress');
    alice.label(refused, 'status:ready-review');
    await settle();
    expect([status(allowed), status(refused)]).toEqual(['status:in-progress', 'status:ready']);
  });
});

describe('issue forms', () => {
  const form = (priority: string) =>
    `### Component\n\nAPI, Backend\n\n### Priority\n\n${priority}\n\n### Effort\n\nSmall (half a day)\n\n### Status\n\nReady\n\n### Notes\n\n_No response_`;

  it('turns answers into labels, and follows an edited answer', async () => {
    const { tom, settle, labels, posts } = await team();
    const n = tom.open({ title: 'Form', body: form('High') });
    await settle();
    expect(labels(n)).toEqual([
      'component:api',
      'component:backend',
      'effort:small',
      'priority:high',
      'status:ready',
    ]);
    expect(posts(n)).toEqual([]);
    tom.edit(n, { body: form('Low') });
    await settle();
    expect(labels(n).filter((label) => label.startsWith('priority'))).toEqual(['priority:low']);
  });

  it("keeps a maintainer's choice over the answer", async () => {
    const { alice, eve, settle, labels } = await team({ config: 'trust:\n  forms: everyone' });
    const n = eve.open({ title: 'Form', body: form('Critical') });
    await settle();
    expect(labels(n)).toContain('priority:critical');
    alice.label(n, 'priority:low');
    await settle();
    eve.edit(n, { body: form('High') });
    await settle();
    expect(labels(n).filter((label) => label.startsWith('priority'))).toEqual(['priority:low']);
  });
});

describe('installing', () => {
  const own = ['P0', 'P1', 'Area: API', 'Status: Ready', '🚧 Status: Blocked', 'size/S'];

  it('creates no label in a category where the repository has its own', async () => {
    const { repo } = await team({ repo: { labels: own } });
    expect(repo.labels().map(({ name }) => name)).toEqual([...own, 'needs-triage', 'signalbox:installed']);
  });

  it("can create the missing labels in the repository's own style, and uses its spellings", async () => {
    const config = 'labels:\n  infer: false';
    const { repo, task, settle, labels } = await team({ repo: { labels: own }, config });
    const names = repo.labels().map(({ name }) => name);
    expect(names).toEqual(
      expect.arrayContaining([
        ...own,
        'P2',
        'P3',
        'Area: backend',
        'Status: In-progress',
        'size/M',
        'size/L',
      ]),
    );
    expect(names.filter((name) => /blocked|critical/i.test(name))).toEqual(['🚧 Status: Blocked']);

    const labelled = ['P1', 'Area: API', 'size/S', 'Status: Ready'];
    const waiter = task(`Depends on #${task('', labelled)}`, labelled);
    await settle();
    expect(labels(waiter)).toEqual(['Area: API', 'P1', 'size/S', '🚧 Status: Blocked']);
  });

  it('comments on none of 2,000 old issues', async () => {
    const { repo, alice, settle, sweep, status, standing } = await team({
      github: { conformance: false },
      config: 'labels:\n  enforce: changed',
      before: ({ alice: author }) => {
        for (let n = 1; n <= 2000; n++)
          author.open({ title: `Old ${n}`, body: n % 200 === 0 ? `Depends on #${n - 1} and #9999` : '' });
      },
    });
    await sweep();
    expect(repo.issues().filter((n) => repo.issue(n).comments.length > 0)).toEqual([]);
    expect(repo.issues().filter((n) => repo.issue(n).labels.includes('needs-triage'))).toEqual([]);
    expect(status(200)).toBe('status:blocked');

    alice.label(8, 'stale');
    alice.edit(7, { body: 'Still wanted.' });
    await settle();
    expect([standing(7) !== '', standing(8) !== '']).toEqual([true, false]);
  });
});
