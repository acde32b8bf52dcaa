import { onTestFinished, vi } from 'vitest';
import { evidence, pulls } from '../support/pulls.ts';
import { type Project, project } from '../support/team.ts';

const CONFIG = 'trail: { integration_branches: [develop] }\nreport: { escalate_to: [tom] }\n';
const DAY = 86_400_000;

/**
 * Draws every kind of comment from Signalbox, which `act` stands for. The clock stands still between the
 * steps, so ids and commits are the same each time, and recorded writes can be sent again. Changing the
 * steps changes those ids.
 */
export async function tellGitHubStory(act: (scene: Project) => Promise<void>) {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-06-01T09:00:00Z') });
  onTestFinished(() => void vi.useRealTimers());
  const scene = await project({ config: CONFIG, github: { conformance: false, limits: false } });
  const { github, alice, task, later } = scene;
  const { propose } = pulls(scene);
  const turn = async () => {
    later();
    await act(scene);
    later();
  };
  const closing = (n: number, branch: string, files: Record<string, string>, base?: string) =>
    propose(files, { branch, base, body: `Closes #${n}\n\n${evidence()}` });

  const old = task('', []);
  const stuck = closing(task(), 'stuck', { 'stuck.ts': 'export {};\n' });
  alice.createBranch('develop');
  github.clock.advance(3 * DAY);
  await turn();

  const [blocker, done, replaced, restored, claimed, delivered] = Array.from({ length: 6 }, () => task());
  const waiter = task(`Depends on #${blocker}`);
  const freed = task(`Depends on #${done}`);
  const bare = task('', []);
  const replacement = task(`Supersedes #${replaced}`);
  const withdrawn = task(`Supersedes #${restored}`);
  const merged = closing(delivered, 'delivered', { 'delivered.ts': 'export {};\n' }, 'develop');
  const failing = closing(task(), 'failing', { 'failing.ts': 'debugger;\n' });
  const waived = closing(task(), 'waived', { 'waived.ts': 'debugger;\n' });
  alice.comment(claimed, '/claim as ada src/auth/**');
  await turn();

  alice.close(done);
  alice.edit(withdrawn, { body: '' });
  alice.label(waiter, 'status:in-progress');
  alice.merge(merged);
  alice.comment(blocker, '/priority high');
  const refused = alice.comment(bare, '/effort enormous');
  alice.comment(waived, '/waive hygiene It is a debugging aid.');
  await turn();

  alice.reopen(delivered);
  alice.push({ '.github/signalbox.yml': 'labels: { grace_seconds: soon }\n' });
  await turn();
  alice.push({ '.github/signalbox.yml': CONFIG });
  later();

  const issues = { old, blocker, waiter, freed, bare, replaced, replacement, claimed, delivered };
  return { ...scene, ...pulls(scene), ...issues, stuck, failing, waived, refused };
}
