import { expect, it, onTestFinished, vi } from 'vitest';
import { team } from '../../support/team.ts';

const HOUR = 3_600_000;

async function backlog(options: Parameters<typeof team>[0] = {}) {
  const scene = await team(options);
  const open = (title: string, effort: string, body = '') =>
    scene.alice.open({ title, body, labels: ['component:api', 'priority:high', effort, 'status:ready'] });
  open('Add an index', 'effort:large');
  open('Search | ask @tom', 'effort:medium', 'Depends on #1');
  open('Rate limits', 'effort:small');
  await scene.settle();
  return scene;
}

it('answers /plan from anyone', async () => {
  const { answer, reactions } = await (await backlog()).ask(3, '/plan 1', 'eve');
  expect(reactions).toEqual(['+1']);
  expect(answer?.replaceAll('\u2060', '·')).toMatchInlineSnapshot(`
    "3 issues in 7.5 days with 1 agent. 2 agents would take 7 days; more do not help.

    Critical path, 7 days: #1 → #2.

    #### Schedule (3)

    | Days | Agent | Issue | Note |
    | - | - | - | - |
    | 0–0.5 | 1 | #3 Rate limits | |
    | 0.5–5.5 | 1 | #1 Add an index | critical path |
    | 5.5–7.5 | 1 | #2 Search \\| ask @·tom | critical path |

    #### Waves (3)

    | Wave | Can run together |
    | - | - |
    | 1 | #3 |
    | 2 | #1 |
    | 3 | #2 |"
  `);
});

it('takes the number of agents from the configuration, and refuses what is not one', async () => {
  const { ask } = await backlog({ config: 'report: { agents: 3 }' });
  expect((await ask(3, '/plan')).answer).toContain('with 3 agents. 2 agents would finish as soon.');
  expect((await ask(3, '/plan 2 agents')).answer).toContain('with 2 agents. More agents do not help.');
  for (const argument of ['0', 'the sprint'])
    expect(await ask(3, `/plan ${argument}`)).toMatchObject({
      answer: '`/plan` takes a number of agents, 1 or more, as in `/plan 4`.',
      reactions: ['confused'],
    });
});

it('takes only whole days off claimed work', async () => {
  const { ask, run } = await backlog();
  await ask(1, '/claim as ada for 72h');
  const claimedAt = Date.now();
  const clock = vi.spyOn(Date, 'now');
  onTestFinished(() => clock.mockRestore());
  const ends: number[] = [];
  for (const hours of [1, 23, 49]) {
    clock.mockReturnValue(claimedAt + hours * HOUR);
    ends.push((await run(['plan', '--json'])).json().schedule[0].end);
  }
  expect(ends).toEqual([5, 5, 3]);
});
