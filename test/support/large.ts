import type { FakeRepo } from '../fake-github/index.ts';
import { WELL_LABELLED } from './team.ts';

/** Open issues that each depend on up to three earlier ones, the same on every run. `linked` mirrors those natively. */
export function fillBacklog(repo: FakeRepo, size: number, { linked = false, authors = ['alice'] } = {}) {
  let seed = 1;
  const below = (limit: number) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % limit;
  };
  const first = repo.issues().length + 1;
  for (let index = 0; index < size; index++) {
    const blockers = [...new Set(Array.from({ length: index ? below(4) : 0 }, () => first + below(index)))];
    const author = repo.as(authors[index % authors.length]);
    const body = ['Some words about the work. '.repeat(18), ...blockers.map((each) => `Depends on #${each}`)];
    if (index % 47 === 46) body.push(`Blocks #${first + Math.min(index + 7, size - 1)}`);
    const labels =
      blockers.length > 0 && linked ? [...WELL_LABELLED.slice(0, 3), 'status:blocked'] : WELL_LABELLED;
    const number = author.open({ title: `Task ${index + 1}`, body: body.join('\n\n'), labels });
    if (linked) for (const blocker of blockers) author.addBlocker(number, blocker);
  }
}
