import { describe, expect, it } from 'vitest';
import { fromRows } from '../../support/cli.ts';
import { team } from '../../support/team.ts';

type Rows = { number: number; title: string; body?: string; state?: string }[];

const EPIC = '## Sub-issues\n- [x] #2\n- [ ] #3';

async function graphOf(rows: Rows) {
  const { nodes, edges } = (await fromRows(rows, ['graph', '--json'])).json();
  return {
    edges: edges.map(({ from, type, to }) => `${from} ${type} ${to}`),
    ready: nodes.filter(({ standing }) => standing === 'ready').map(({ ref }) => ref),
  };
}

describe('in an export', () => {
  const rows: Rows = [
    { number: 1, title: 'Search', body: EPIC },
    { number: 2, title: 'Index', state: 'CLOSED' },
    { number: 3, title: 'Page', body: 'Part of #1' },
  ];

  it('gives both ends as declared, and offers the child alone', async () => {
    expect(await graphOf(rows)).toEqual({
      edges: ['#1 parent_of #2', '#1 parent_of #3', '#3 child_of #1'],
      ready: ['#3'],
    });
  });

  it('prints and draws once a link that both ends declare', async () => {
    const print = async (...args: string[]) => (await fromRows(rows, ['graph', ...args])).out;
    expect((await print('#1')).match(/parent of +#\d/g)).toHaveLength(2);
    expect((await print('--mermaid')).match(/n\d -.*/g)?.sort()).toEqual([
      'n1 -.->|part of| n0',
      'n2 -.->|part of| n0',
    ]);
  });

  it('takes plain bullets for children only in an epic', async () => {
    const body = '## Frontend\n- #3 Cart\n- #4 Totals';
    const { edges } = await graphOf([
      { number: 1, title: '[Epic] Checkout', body },
      { number: 2, title: 'Checkout is slow', body },
    ]);
    expect(edges).toEqual(['#1 parent_of #3', '#1 parent_of #4']);
  });

  it.each([
    ['with itself among them', '- [ ] #2\n- [ ] #3', ''],
    ['that name the same parent', 'Part of #1\n\n- [ ] #3', 'Part of #1'],
    ['that list it in turn', '- [ ] #3', '- [ ] #2'],
  ])('still offers an issue that lists siblings %s', async (_, body, sibling) => {
    const { ready } = await graphOf([
      { number: 1, title: 'Search', body: '- [ ] #3' },
      { number: 2, title: 'Index', body },
      { number: 3, title: 'Page', body: sibling },
    ]);
    expect(ready).toEqual(['#2', '#3']);
  });
});

describe('on GitHub', () => {
  it('shows progress, hands blockers down, and follows the list', async () => {
    const { repo, alice, task, settle, standing, status } = await team();
    const [blocker, done, open] = [task(), task(), task('Part of #4')];
    const late = 5;
    const epic = task(`Depends on #${blocker}\n\n${EPIC}\n- [ ] #${late}`);
    task();
    await settle();
    expect([status(late), repo.issue(late).parent]).toEqual(['status:blocked', '#4']);
    alice.close(done);
    await settle();
    expect(standing(epic)).toContain('1 of 3 done');
    alice.edit(epic, { body: '## Sub-issues\n- [x] #2' });
    await settle();
    expect([done, open, late].map((n) => repo.issue(n).parent)).toEqual(['#4', '#4', undefined]);
  });

  it('takes a list from a stranger for a suggestion', async () => {
    const { repo, eve, task, settle, standing } = await team();
    const child = task();
    const epic = eve.open({ title: 'Wishes', body: `- [ ] #${child}` });
    await settle();
    expect(repo.issue(child).parent).toBeUndefined();
    expect(standing(epic)).not.toContain('0 of 1 done');
  });

  it('links the children of an old list only once it is edited', async () => {
    const { repo, alice, sweep } = await team({
      before: ({ task, alice }) => {
        task(EPIC);
        alice.close(task());
        task();
      },
    });
    const parents = () => [2, 3].map((n) => repo.issue(n).parent);
    await sweep();
    expect(parents()).toEqual([undefined, undefined]);
    alice.edit(1, { body: `Search, at last.\n\n${EPIC}` });
    await sweep();
    expect(parents()).toEqual(['#1', '#1']);
  });

  it('links no child that has another parent, or that two issues list', async () => {
    const { repo, task, settle } = await team();
    const [first, placed, shared] = [task('- [ ] #3'), task('Part of #1'), task()];
    task(`- [ ] #${placed}\n- [ ] #${shared}`);
    await settle();
    expect([repo.issue(placed).parent, repo.issue(shared).parent]).toEqual([`#${first}`, undefined]);
  });
});
