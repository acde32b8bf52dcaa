import { describe, expect, it } from 'vitest';
import { cloneOf, remoteWith } from '../../support/agents.ts';
import { checkout } from '../../support/git.ts';
import { evidence, pulls, spec } from '../../support/pulls.ts';
import { project, team, WELL_LABELLED } from '../../support/team.ts';

describe('a number that is only a guess', () => {
  it('moves nothing, draws no comment and fails nothing', async () => {
    const scene = await team({
      github: { conformance: false },
      before: ({ alice, task }) => {
        for (let made = 0; made < 403; made++) task();
        alice.open({ title: 'Redesign the settings page', body: 'Depends on #405', labels: WELL_LABELLED });
        for (let made = 0; made < 3; made++) task();
        alice.push({ 'docs/specs/feature-404-redesign-the-settings-page.md': spec() });
      },
    });
    const { repo, alice, settle, status, ask } = scene;
    const untouched = () => [
      repo.issue(404).labels,
      repo.issue(404).comments.map(({ body }) => body),
      repo.issue(2).labels,
      repo.issue(2).comments.length,
    ];
    const before = structuredClone(untouched());
    alice.createBranch('feat/2-dark-themes');
    const body = `Closes #407\n\n${evidence()}`;
    const pull = pulls(scene).propose({ 'a.ts': '1' }, { branch: 'fix/404-page', body });
    await settle();
    expect(pulls(scene).results(pull)).toMatchObject({ link: 'passed', dependencies: 'passed' });
    expect([pulls(scene).check(pull)?.conclusion, status(407)]).toEqual(['success', 'status:ready-review']);
    expect(untouched()).toEqual(before);
    expect((await ask(404, '/branch')).answer).toContain('Created');
  });

  it('binds no spec with git alone, where a name like the spec does', async () => {
    const repo = checkout({ 'docs/specs/feature-404-reset-tokens.md': spec() });
    const statusOn = async (branch: string) => {
      repo.git('switch', '-q', '-c', branch, 'main');
      repo.commit({ 'a.ts': '1' }, 'fix: it');
      const { rules } = (await repo.run(['check', '--offline', '--only', 'must-haves', '--json'])).json();
      return rules[0].status;
    };
    expect([await statusOn('fix/404-page'), await statusOn('fix/404-reset-tokens')]).toEqual([
      'skipped',
      'fail',
    ]);
  });

  it('is not continued by start, and gives way to the claim in checkpoint', async () => {
    const local = remoteWith([{ number: 404 }, { number: 407 }]).clone();
    local.git('switch', '-q', '-c', 'fix/404-page');
    expect((await local.as('ada', ['start', '404'])).json().branch).toBe('feature/404-issue-404');
    await local.as('bob', ['claim', '407']);
    const made = await local.run(['checkpoint', '--agent', 'bob', '--step', 'Begun', '--json']);
    expect(made.json().number).toBe(407);
  });

  it('is not what finish delivers', async () => {
    const { github, repo, task, run } = await project({ config: 'verify: { commands: ["true"] }' });
    for (let made = 0; made < 3; made++) task();
    await run(['claim', '3', '--agent', 'ada']);
    const local = cloneOf(repo.gitUrl());
    local.git('switch', '-q', '-c', 'feat/2-dark-themes');
    local.commit({ 'README.md': 'Dark.' }, 'docs: describe the themes');
    const env = {
      GITHUB_API_URL: github.url,
      GITHUB_TOKEN: github.tokenFor('alice'),
      GITHUB_REPOSITORY: 'acme/shop',
    };
    expect((await local.run(['finish', '--agent', 'ada', '--draft', '--json'], { env })).json().number).toBe(
      3,
    );
  });
});

describe("a branch with a person's own slug", () => {
  it('counts once a pull request names the issue, or it has the spec', async () => {
    const { alice, task, settle, status } = await team();
    for (const n of [task(), task()]) alice.push({ 'a.ts': '1' }, { branch: `fix/${n}-my-way` });
    await settle();
    expect([status(1), status(2)]).toEqual(['status:ready', 'status:ready']);
    alice.openPull({ title: 'fix: a first part', body: 'Towards #1.', head: 'fix/1-my-way' });
    alice.push({ 'docs/specs/bug-2-plan.md': '# Plan\n' }, { branch: 'fix/2-my-way' });
    await settle();
    expect([status(1), status(2)]).toEqual(['status:in-progress', 'status:in-progress']);
  });

  it("stays the issue's when the title changes", async () => {
    const { alice, settle, sweep, status, ask } = await team();
    const n = alice.open({ title: 'Reset tokens', labels: WELL_LABELLED });
    alice.createBranch('1-reset-tokens');
    await settle();
    alice.edit(n, { title: 'Expire passwords' });
    await settle();
    await sweep();
    expect(status(n)).toBe('status:in-progress');
    expect((await ask(n, '/branch')).answer).toContain('has a branch already');
  });
});
