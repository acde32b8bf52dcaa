import { userJson } from '../json/accounts.ts';
import type { Repo } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { announce } from './announce.ts';
import { installApp } from './repos.ts';

/** To an organisation that has the App on all its repositories. Only the new owner's installation hears of it. */
export function transferRepo(act: Act, repo: Repo, owner: string): void {
  const { world } = act;
  const from = { user: userJson(world, repo.owner) };
  world.installationOn(repo)?.repos.delete(repo);
  world.repos.delete(repo.fullName.toLowerCase());
  world.formerNames.set(repo.fullName.toLowerCase(), repo);
  repo.owner = world.account(owner, 'Organization');
  repo.fullName = `${owner}/${repo.name}`;
  world.repos.set(repo.fullName.toLowerCase(), repo);
  installApp(world, repo);
  announce(act, repo, 'repository', { action: 'transferred', changes: { owner: { from } } });
}

export function setDefaultBranch(act: Act, repo: Repo, branch: string): void {
  const changes = { default_branch: { from: repo.defaultBranch } };
  repo.defaultBranch = branch;
  announce(act, repo, 'repository', { action: 'edited', changes });
}
