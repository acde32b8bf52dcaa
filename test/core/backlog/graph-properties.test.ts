import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ranked } from '../../support/cli.ts';

const PRIORITIES = ['critical', 'high', 'medium', 'low'];
const SIZE = 9;
const settings = { seed: 4711, numRuns: 150 };

const backlogs = fc
  .array(
    fc.record({
      isOpen: fc.constantFrom(true, true, true, false),
      level: fc.nat(3),
      blockers: fc.uniqueArray(fc.integer({ min: 1, max: SIZE }), { maxLength: 2 }),
    }),
    { minLength: SIZE, maxLength: SIZE },
  )
  .map((issues) =>
    issues.map((issue, index) => ({
      ...issue,
      number: index + 1,
      blockers: issue.blockers.filter((n) => n !== index + 1),
    })),
  );

const rowsOf = (issues, bodyOf) =>
  issues.map((issue) => ({
    number: issue.number,
    state: issue.isOpen ? 'OPEN' : 'CLOSED',
    labels: [`priority:${PRIORITIES[issue.level]}`],
    body: bodyOf(issue),
  }));
const dependsOn = ({ blockers }) => blockers.map((n) => `Depends on #${n}`).join('\n');

it('agrees with a plain search on what is ready, inherited, unblocked and in a cycle', async () => {
  await fc.assert(
    fc.asyncProperty(backlogs, async (issues) => {
      const open = issues.filter(({ isOpen }) => isOpen);
      const waitersOf = (number: number, seen = new Set<(typeof open)[number]>()) => {
        for (const other of open)
          if (other.blockers.includes(number) && !seen.has(other)) waitersOf(other.number, seen.add(other));
        return [...seen];
      };
      const expected = open
        .filter(({ blockers }) => blockers.every((n) => !issues[n - 1].isOpen))
        .map((issue) => {
          const waiters = waitersOf(issue.number);
          return {
            number: issue.number,
            level: Math.min(...[issue, ...waiters].map(({ level }) => level)),
            blocks_count: waiters.length,
          };
        })
        .sort((a, b) => a.level - b.level || b.blocks_count - a.blocks_count || a.number - b.number);

      const { ready, cycles } = await ranked(rowsOf(issues, dependsOn));
      expect(ready).toMatchObject(
        expected.map(({ level, ...rest }) => ({ ...rest, inherited_priority: PRIORITIES[level] })),
      );
      const inCycles = open
        .filter((issue) => waitersOf(issue.number).includes(issue))
        .map(({ number }) => `#${number}`);
      expect(new Set(cycles.flat())).toEqual(new Set(inCycles));
      for (const cycle of cycles.map((refs) => refs.map((ref) => Number(ref.slice(1))))) {
        for (const [index, n] of cycle.entries())
          expect(issues[n - 1].blockers).toContain(cycle[(index + 1) % cycle.length]);
      }
    }),
    settings,
  );
});

it('gives the same answer whichever end declares an edge, and in whatever order issues come', async () => {
  await fc.assert(
    fc.asyncProperty(backlogs, async (issues) => {
      const blocks = ({ number }) =>
        issues
          .filter(({ blockers }) => blockers.includes(number))
          .map((other) => `Blocks #${other.number}`)
          .join('\n');
      const [forward, backward] = [
        await ranked(rowsOf(issues, dependsOn)),
        await ranked(rowsOf(issues, blocks).toReversed()),
      ];
      expect([backward.ready, backward.blocked, backward.cycles]).toEqual([
        forward.ready,
        forward.blocked,
        forward.cycles,
      ]);
    }),
    settings,
  );
});
