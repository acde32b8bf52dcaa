import { describe, expect, it } from 'vitest';
import { cli } from '../../support/cli.ts';
import { WORKFLOW } from '../../support/doors.ts';
import { type Project, project, team } from '../../support/team.ts';

const blocked = async ({ run }: Project) =>
  (await run(['prioritize', '--json'], WORKFLOW)).json().blocked.map(({ number }) => number);
const rightsAsked = ({ github }: Project) =>
  github.requests.filter(({ path }) => /\/(collaborators|assignees)/.test(path));

describe('a member whom the collaborator list does not show', () => {
  it.each([0, 60])('has their rights, after %i strangers', async (strangers) => {
    const scene = await project({
      repo: { roles: { alice: 'admin', tom: 'triage', kim: 'write' }, concealed: ['kim'] },
    });
    const { repo, task } = scene;
    const [first, second, third] = [task(), task(), task()];
    // At both ends, whichever way the issues are read.
    const blockAs = (login: string, number: number) =>
      repo.as(login).open({ title: 'First', body: `Blocks #${number}` });
    blockAs('alice', first);
    for (let index = 0; index < strangers; index++) {
      if (index === strangers / 2) blockAs('kim', second);
      blockAs(`stranger-${index}`, third);
    }
    if (strangers === 0) blockAs('kim', second);
    blockAs('tom', first);
    expect((await blocked(scene)).toSorted()).toEqual([first, second]);
    expect(rightsAsked(scene).length).toBeLessThanOrEqual(15);
  });
});

describe('Copilot', () => {
  const NAMES = [
    'Copilot',
    'copilot[bot]',
    'copilot-swe-agent',
    'copilot-swe-agent[bot]',
    'app/copilot-swe-agent',
  ];

  it.each(NAMES)('is trusted when listed as %s, in a body and in a command', async (name) => {
    const scene = await team({ config: `trust:\n  bots: ["${name}"]` });
    const waiter = scene.task();
    scene.repo.as('Copilot').open({ title: 'First', body: `Blocks #${waiter}` });
    expect(await blocked(scene)).toEqual([waiter]);
    await scene.ask(waiter, '/priority high', 'Copilot');
    expect(scene.labels(waiter)).toEqual(expect.arrayContaining(['priority:high', 'status:blocked']));
  });

  it('is not trusted otherwise, and nobody asks for its rights', async () => {
    const scene = await project();
    scene.repo.as('Copilot').open({ title: 'First', body: `Blocks #${scene.task()}` });
    expect(await blocked(scene)).toEqual([]);
    expect(rightsAsked(scene)).toEqual([]);
  });

  it('is a bot in the listing and in an export that gives only its login', async () => {
    const { repo, run } = await project();
    const title = 'Weekly status report';
    repo.as('Copilot').open({ title });
    expect((await run(['prioritize', '--json'])).json().ready).toEqual([]);
    const stdin = JSON.stringify([
      { number: 1, title, body: '', state: 'OPEN', labels: [], author: 'Copilot' },
    ]);
    expect((await cli(['prioritize', '--json', '--from', '-'], { stdin })).json().ready).toEqual([]);
  });
});
