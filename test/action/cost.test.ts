import { expect, it } from 'vitest';
import { BUSY_REPO, busyRepository } from '../support/busy.ts';
import { pulls as pullsIn } from '../support/pulls.ts';
import { project } from '../support/team.ts';

const MOST_REQUESTS = 19;

it('spends under 20 requests on an idle sweep or an unrelated closing, and still finds all work', async () => {
  const scene = await project({ github: { limits: false, conformance: false }, repo: BUSY_REPO });
  const { github, repo, alice, status } = scene;
  const { run, onEvent, unrelated, pulls, waits } = await busyRepository(github, repo);
  const { check } = pullsIn(scene);
  const summaries = () => pulls.map((number) => check(number)?.summary);
  const changedBy = async (work: () => Promise<unknown>) => {
    const before = summaries();
    await work();
    return pulls.filter((_, index) => summaries()[index] !== before[index]);
  };
  const sweep = () => run('schedule');
  expect(summaries().filter(Boolean)).toHaveLength(60);

  // Days later, the pull requests count as stuck in review.
  github.clock.advance(5 * 86_400_000);
  await sweep();
  const idle = await sweep();
  expect(idle.changes).toBe(0);
  expect(idle.requests.length).toBeLessThanOrEqual(MOST_REQUESTS);
  const closing = await onEvent(() => alice.close(unrelated));
  expect(closing.requests.length).toBeLessThanOrEqual(MOST_REQUESTS);

  const [{ pull: waiting, blocker }] = waits;
  expect(await changedBy(() => onEvent(() => alice.close(blocker)))).toEqual([waiting]);

  // No event tells the Action of any of these.
  const [failing, failingStatus, linked, asked] = pulls;
  const issueOf = (pull: number) => Number(/#(\d+)/.exec(repo.pull(pull).body)?.[1]);
  repo.reportCi(repo.pull(failing).headSha, 'test', 'failure');
  repo.reportStatus(repo.pull(failingStatus).headSha, 'integration', 'failure');
  alice.addBlocker(issueOf(linked), 2);
  alice.reopen(blocker);
  alice.comment(asked, '/recheck');
  expect(await changedBy(sweep)).toEqual([failing, failingStatus, linked, waiting]);
  expect(status(issueOf(linked))).toBe('status:blocked');
  expect(scene.posts(asked, 'answer')).toHaveLength(1);

  alice.push({ '.github/signalbox.yml': 'version: 1\ncheck:\n  rules:\n    hygiene: "off"\n' });
  expect(await changedBy(sweep)).toEqual(pulls);
}, 300_000);
