import { expect, it } from 'vitest';
import { countWaiters } from '../../../src/core/backlog/count-waiters.ts';
import { sourcesFrom } from '../../../src/entry/library/inputs.ts';
import { reachable } from '../../../src/lib/collections.ts';
import { readPriorities } from '../../../src/usecases/backlog/read-backlog.ts';
import { ghListing, SHAPES, type Shape, tasksOf } from '../../bench/backlogs.ts';

it.each(Object.keys(SHAPES) as Shape[])(
  'counts as a plain search does over many passes, with %s',
  async (shape) => {
    const tasks = tasksOf(shape, 300);
    // Closes a cycle in most shapes.
    tasks[40].body += '\n\n# More\n\nDepends on #120';
    const { backlog } = await readPriorities(await sourcesFrom(ghListing(tasks), {}));
    const counts = countWaiters(backlog, 1);
    const searched = backlog.open.map(({ ref }) =>
      [...reachable([ref], (other) => backlog.waitersOf(other))].filter(
        (other) => other !== ref && backlog.family.childrenOf(other).length === 0,
      ),
    );
    expect(backlog.open.map(({ ref }) => counts.get(ref))).toEqual(searched.map(({ length }) => length));
  },
);
