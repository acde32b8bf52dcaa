import { type Issue, isOpen } from '../../core/backlog/issue.ts';
import type { Config } from '../../core/config/config.ts';
import type { BranchOutcome } from '../../core/slash-commands/request.ts';
import type { Branch } from '../../core/trail/pull.ts';
import type { PullSource } from '../ports/ports.ts';
import type { Trails } from '../trail/trails.ts';
import type { Executor } from './write/executor.ts';

/** `/branch`. It is done before the answer is planned, because the answer has to say how it went. */
export async function createBranch(
  source: PullSource,
  config: Config,
  trails: Trails,
  issue: Issue,
  executor: Executor,
  tied: Branch[],
): Promise<BranchOutcome> {
  const [existing] = tied;
  if (existing) return { name: existing.name, result: 'exists' };
  const name = trails.names.branchOf(issue);
  if (!isOpen(issue)) return { name, result: 'closed' };

  const branches = await source.listBranches();
  const [base] = [...config.trail.integrationBranches, source.defaultBranch].flatMap((wanted) =>
    branches.filter((branch) => branch.name === wanted),
  );
  if (!base) return { name, result: 'no_base' };
  if (!(await executor.attempt({ kind: 'create_branch', name, commit: base.head })))
    return { name, result: 'refused' };
  trails.add({ name, head: base.head });
  return { name, result: 'created' };
}
