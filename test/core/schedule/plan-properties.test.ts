import fc from 'fast-check';
import { expect, it } from 'vitest';
import { globsOverlap } from '../../../src/lib/globs/globs.ts';
import { fromRows, ranked } from '../../support/cli.ts';

const SIZE = 12;
const GLOBS = [
  'src/**',
  'src/a.ts',
  'SRC/A.ts',
  'src/b/',
  'src/b/c.ts',
  '**/*.md',
  'docs/a.md',
  '{docs,lib}/x',
];
const settings = { seed: 4711, numRuns: 50 };

const issueNumber = fc.integer({ min: 1, max: SIZE });
const backlogs = (files: fc.Arbitrary<string[]>, statuses: string[]) =>
  fc
    .array(
      fc.record({
        priority: fc.constantFrom('critical', 'high', 'medium', 'low'),
        effort: fc.constantFrom('small', 'medium', 'large'),
        status: fc.constantFrom(...statuses),
        blockers: fc.subarray([1, 2, 3, 4, 5, 6, 7, 8], { maxLength: 2 }),
        parent: fc.oneof({ arbitrary: fc.constant(0), weight: 5 }, { arbitrary: issueNumber, weight: 1 }),
        files,
      }),
      { minLength: SIZE, maxLength: SIZE },
    )
    .map((issues) =>
      issues.map(({ priority, effort, status, blockers, parent, files: globs }, index) => ({
        number: index + 1,
        globs,
        labels: [`priority:${priority}`, `effort:${effort}`, `status:${status}`],
        body: [
          ...blockers.filter((n) => n <= index).map((n) => `Depends on #${n}`),
          parent && parent !== index + 1 ? `Part of #${parent}` : '',
          globs.length > 0 ? `Files: ${globs.map((glob) => `\`${glob}\``).join(', ')}` : '',
        ].join('\n\n'),
      })),
    );
const anyBacklog = backlogs(fc.subarray(GLOBS, { maxLength: 2 }), [
  ...Array(10).fill('ready'),
  'in-progress',
  'blocked',
]);
const untouchedBacklog = backlogs(fc.constant([]), ['ready']);
const agentCounts = fc.integer({ min: 1, max: 4 });

const plan = async (rows, agents: number) =>
  (await fromRows(rows, ['plan', '--json', '--agents', String(agents)])).json();
const numbers = (entries) => entries.map(({ number }) => number);
const sorted = (values) => values.toSorted((a, b) => a - b);

it('keeps to agents, blockers and files, idles for no other reason, and accounts for every issue', async () => {
  await fc.assert(
    fc.asyncProperty(anyBacklog, agentCounts, async (rows, agents) => {
      const { schedule, unscheduled, epics, waves, days, critical_path } = await plan(rows, agents);
      const { waits } = await ranked(rows);
      const ends = new Map([...schedule, ...epics].map(({ number, end }) => [`#${number}`, end ?? Infinity]));
      const clash = (a: number, b: number) =>
        rows[a - 1].globs.some((glob) => rows[b - 1].globs.some((other) => globsOverlap(glob, other)));
      const waveOf = (number: number) => waves.findIndex((wave) => wave.includes(number));

      expect(sorted(numbers([...schedule, ...unscheduled, ...epics]))).toEqual(numbers(rows));
      expect(sorted(waves.flat())).toEqual(sorted(numbers(schedule)));
      expect(critical_path.days).toBeLessThanOrEqual(days);
      for (const slot of schedule) {
        const freeAt = Math.max(0, ...(waits[slot.number] ?? []).map((ref) => ends.get(ref) ?? Infinity));
        expect(slot.start).toBeGreaterThanOrEqual(freeAt);
        expect(slot.agent).toBeLessThanOrEqual(agents);
        for (let day = freeAt; day < slot.start; day += 0.5) {
          const busy = schedule.filter(({ start, end }) => start <= day && day < end);
          expect(busy.length === agents || busy.some(({ number }) => clash(number, slot.number))).toBe(true);
        }
        for (const other of schedule.filter((each) => each !== slot)) {
          const mustBeApart = clash(slot.number, other.number);
          if (other.start < slot.end && slot.start < other.end)
            expect([other.agent === slot.agent, mustBeApart]).toEqual([false, false]);
          if (mustBeApart) expect(waveOf(slot.number)).not.toBe(waveOf(other.number));
          if (waits[slot.number]?.includes(`#${other.number}`))
            expect(waveOf(slot.number)).toBeGreaterThan(waveOf(other.number));
        }
      }
    }),
    settings,
  );
});

it('does not depend on the order of the export', async () => {
  await fc.assert(
    fc.asyncProperty(anyBacklog, agentCounts, async (rows, agents) => {
      const reversed = await plan(rows.toReversed(), agents);
      const { schedule, unscheduled, epics } = reversed;
      expect(reversed).toEqual(await plan(rows, agents));
      expect(schedule.length + unscheduled.length + epics.length).toBe(rows.length);
    }),
    settings,
  );
});

it("starts with prioritize's top, and names the fewest agents that reach the critical path", async () => {
  await fc.assert(
    fc.asyncProperty(untouchedBacklog, agentCounts, async (rows, agents) => {
      const { schedule, days, useful_agents, critical_path } = await plan(rows, agents);
      const first = numbers(schedule.filter(({ start }) => start === 0));
      expect(first).toEqual((await ranked(rows)).order.slice(0, agents));
      expect((await plan(rows, useful_agents || 1)).days).toBe(critical_path.days);
      if (agents < useful_agents) expect(days).toBeGreaterThan(critical_path.days);
    }),
    settings,
  );
});
