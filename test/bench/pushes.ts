import { HABITS, pushesPerMinute } from '../support/renewals.ts';
import type { Figure } from './figure.ts';

export async function measurePushes(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [name, habit] of Object.entries(HABITS)) {
    for (const agents of [8, 32]) {
      const rate = await pushesPerMinute(agents, habit);
      figures.push({
        work: `Renewals, ${agents} agents, ${name}`,
        measured: `${rate.toFixed(1)} pushes a minute`,
        ...(name.includes('--force') ? {} : { target: 'at most 6', isMet: rate <= 6 }),
      });
    }
  }
  return figures;
}
