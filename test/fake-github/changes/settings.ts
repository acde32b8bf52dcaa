import type { Issue, Repo, Visibility } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { announce } from './announce.ts';
import { dropLinksSilently } from './links.ts';

/** The old name leads to the repository until another takes it. */
export function renameRepo(act: Act, repo: Repo, name: string): void {
  const { world } = act;
  const from = repo.name;
  world.repos.delete(repo.fullName.toLowerCase());
  world.formerNames.set(repo.fullName.toLowerCase(), repo);
  repo.name = name;
  repo.fullName = `${repo.owner.login}/${name}`;
  world.repos.set(repo.fullName.toLowerCase(), repo);
  announce(act, repo, 'repository', { action: 'renamed', changes: { repository: { name: { from } } } });
}

export function setArchived(act: Act, repo: Repo, archived: boolean): void {
  repo.archived = archived;
  announce(act, repo, 'repository', { action: archived ? 'archived' : 'unarchived' });
}

export function setVisibility(act: Act, repo: Repo, visibility: Visibility): void {
  repo.visibility = visibility;
  repo.private = visibility !== 'public';
  announce(act, repo, 'repository', { action: repo.private ? 'privatized' : 'publicized' });
}

/** GitHub has no webhook for this. */
export function setHasIssues(repo: Repo, hasIssues: boolean): void {
  repo.hasIssues = hasIssues;
}

/** Repositories whose pull requests are turned off. */
export const withoutPulls = new WeakSet<Repo>();

/** Pull requests whose diff GitHub gives up on, every time. */
export const withSlowDiff = new WeakSet<Issue>();

export function deleteRepo(act: Act, repo: Repo): void {
  const { world } = act;
  announce(act, repo, 'repository', { action: 'deleted' });
  world.installationOn(repo)?.repos.delete(repo);
  world.repos.delete(repo.fullName.toLowerCase());
  for (const [name, each] of world.formerNames) if (each === repo) world.formerNames.delete(name);
  for (const issue of repo.issues.values()) {
    dropLinksSilently(issue);
    world.issuesById.delete(issue.id);
  }
  repo.bare?.remove();
}
