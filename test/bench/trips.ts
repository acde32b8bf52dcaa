import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { startGitHub } from '../fake-github/index.ts';
import { countRoundTrips } from '../support/round-trips.ts';
import type { Figure } from './figure.ts';

/** With `SHOW_ROUNDS` set, each round's requests are printed too. */
export async function measureTrips(): Promise<Figure[]> {
  const github = await startGitHub({ conformance: false, limits: false });
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
  try {
    const counted = await countRoundTrips(github, resolve('dist/signalbox.js'), folder);
    if (process.env.SHOW_ROUNDS)
      for (const { work, rounds } of counted)
        console.error([work, ...rounds.map((round, at) => `${at + 1}. ${round.join(', ')}`)].join('\n'));
    return counted.map(({ work, rounds, limit }) => ({
      work: `${work}, 1,000 open issues`,
      measured: `${rounds.length} round trips, ${rounds.flat().length} requests`,
      target: `at most ${limit} round trips`,
      isMet: rounds.length <= limit,
    }));
  } finally {
    await github.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
