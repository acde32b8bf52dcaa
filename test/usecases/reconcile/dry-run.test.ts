import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cli } from '../../support/cli.ts';
import { BLUFF_CODE, pulls } from '../../support/pulls.ts';
import { make, story } from '../../support/story.ts';
import { project, WELL_LABELLED } from '../../support/team.ts';

const COMMANDS = [
  '/claim',
  '/claim as agent-1 for 1h src/**',
  '/release',
  '/release --force',
  '/branch',
  '/claim\n/branch',
  '/priority high',
  '/prioritize',
  '/recheck',
];
/** #1 is free to claim, so it gets more than its share. */
const anyIssue = fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 6 }));
const work = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({
      do: fc.constant('command'),
      n: anyIssue,
      text: fc.constantFrom(...COMMANDS),
      by: fc.constantFrom('alice', 'alice', 'alice', 'eve'),
    }),
  },
  fc.record({ do: fc.constant('propose'), n: anyIssue, text: fc.constantFrom('Ready', '/recheck') }),
  {
    weight: 2,
    arbitrary: fc.record({ do: fc.constant('close'), n: anyIssue, reason: fc.constant('completed') }),
  },
  fc.record({ do: fc.constant('wait') }),
);
const round = fc.array(work, { minLength: 2, maxLength: 6 });

/** The requests that make one change, as patterns for `METHOD path body`. */
function requestsFor(effect): (string | RegExp)[] {
  const { number, id, to } = effect;
  const json = JSON.stringify;
  const parent = `/issues/${to?.slice(1)}/sub_issue`;
  const blockers = `/issues/${number}/dependencies/blocked_by`;
  return {
    create_label: () => [`POST /labels {"name":${json(effect.name)}`],
    update_label: () => [`PATCH /labels/${effect.name} `],
    add_labels: () => [`POST /issues/${number}/labels ${json({ labels: effect.labels })}`],
    remove_label: () => [`DELETE /issues/${number}/labels/${effect.label} `],
    create_comment: () => [`POST /issues/${number}/comments ${json({ body: effect.body })}`],
    update_comment: () => [`PATCH /issues/comments/${id} ${json({ body: effect.body })}`],
    delete_comment: () => [`DELETE /issues/comments/${id} `],
    react: () => [`POST /issues/comments/${id}/reactions ${json({ content: effect.reaction })}`],
    close: () => [`PATCH /issues/${number} {"state":"closed"`],
    reopen: () => [`PATCH /issues/${number} {"state":"open"`],
    link: () => [`POST ${effect.link === 'parent' ? parent : blockers}`],
    unlink: () => [`DELETE ${effect.link === 'parent' ? parent : blockers}`],
    create_branch: () => [`POST /git/refs {"ref":"refs/heads/${effect.name}"`],
    publish_check: () => [new RegExp(`^POST /check-runs .*${effect.commit}|^PATCH /check-runs/`)],
    update_ledger: () => [
      'POST /git/trees',
      new RegExp(`^POST /git/commits .*${effect.events.map((e) => `${e.type}.*?${e.number}`).join('.*')}`),
      /^POST \/(git\/refs|graphql) .*refs\/signalbox\//,
    ],
  }[effect.kind]();
}

/** The two runs are moments apart, so they differ in the times that they write. */
function timeless(effects) {
  return effects.map((effect) =>
    JSON.stringify({ ...effect, startedAt: undefined }).replace(/\d\d:\d\d(:[\d.]+)?/g, 'TIME'),
  );
}

it('lists in a dry run what the real run reports, which is what GitHub receives', async () => {
  const { github, later } = await project({ github: { conformance: false, limits: false } });
  const kinds = new Set<string>();
  let repositories = 0;

  const compareSweeps = async (name: string) => {
    const sweep = async (...flags: string[]) => {
      github.clearRequests();
      const { json, err, code } = await cli(['sweep', '--json', '--repo', name, ...flags], {
        env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('github-actions[bot]') },
      });
      expect(code, err).toBe(0);
      const received = github.writes().map(({ method, path, body }) => {
        const route = decodeURIComponent(path).replace(`/repos/${name}`, '');
        return `${method} ${route} ${JSON.stringify(body)}`;
      });
      return { effects: json().effects, received };
    };
    later();
    const dry = await sweep('--dry-run');
    expect(dry.received).toEqual([]);
    const real = await sweep();
    expect(timeless(dry.effects)).toEqual(timeless(real.effects));
    expect(real.received).toEqual(
      real.effects
        .flatMap(requestsFor)
        .map((each) =>
          typeof each === 'string' ? expect.stringContaining(each) : expect.stringMatching(each),
        ),
    );
    for (const { kind, events = [] } of real.effects)
      for (const each of [kind, ...events.map(({ type }) => type)]) kinds.add(each);
    later();
  };

  await fc.assert(
    fc.asyncProperty(story, round, round, async ([openings, edits], first, second) => {
      const name = `acme/shop-${++repositories}`;
      const repo = github.createRepo(name, { roles: { alice: 'admin' }, files: { 'README.md': 'Shop\n' } });
      const alice = repo.as('alice');
      const labelled = new Set<string>();
      let branches = 0;
      const act = (step) => {
        if (step.do === 'command') repo.as(step.by).comment(step.n, step.text);
        else if (step.do === 'wait') github.clock.advance(2 * 60 * 60_000);
        else if (step.do === 'propose') {
          const fields = { branch: `feature/${step.n}-try-${++branches}`, body: `Closes #${step.n}` };
          alice.comment(pulls({ repo, alice }).propose(BLUFF_CODE, fields), step.text);
        } else make(repo, step, labelled);
      };
      await compareSweeps(name);
      alice.open({ title: 'Free to claim', labels: WELL_LABELLED });
      for (const steps of [[...openings, ...openings.slice(0, 1), ...first], edits, second]) {
        steps.forEach(act);
        await compareSweeps(name);
      }
    }),
    {
      seed: Number(process.env.SEED ?? 20_261_224),
      numRuns: Number(process.env.RUNS ?? 12),
      unbiased: true,
      endOnFailure: true,
    },
  );
  expect([...kinds]).toEqual(
    expect.arrayContaining([
      ...['create_label', 'add_labels', 'remove_label', 'link', 'unlink', 'close', 'create_branch'],
      ...['create_comment', 'update_comment', 'react', 'publish_check', 'claimed', 'released', 'closed'],
    ]),
  );
}, 900_000);

it('reports a claim once when the reply to its write is lost', async () => {
  const { github, alice, task, later, run } = await project();
  await run(['sweep']);
  later();
  alice.comment(task(), '/claim');
  later();
  github.failNext({ path: '/repos/acme/shop/git/refs', isWrite: true }, { status: 502, afterApplying: true });
  const { effects } = (await run(['sweep', '--json'])).json();
  expect(github.writes().filter(({ status }) => status === 502)).toHaveLength(1);
  expect(effects.filter(({ kind }) => kind === 'update_ledger')).toEqual([
    { kind: 'update_ledger', events: [{ type: 'claimed', number: 1, agent: 'alice' }] },
  ]);
});
