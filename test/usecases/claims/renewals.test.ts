import { expect, it } from 'vitest';
import { HABITS, pushesPerMinute } from '../../support/renewals.ts';

it.each([
  ['`heartbeat` every minute', 6],
  ['one `start --run` for all', 0.2],
])('keeps the leases of 32 agents alive with few pushes: %s', async (habit, limit) => {
  expect(await pushesPerMinute(32, HABITS[habit])).toBeLessThanOrEqual(limit);
});
