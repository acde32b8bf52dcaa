import { GitHubError } from './errors.ts';
import type { Account, Caller, Issue, Repo, Role } from './model.ts';
import type { World } from './world.ts';

const ROLES: Role[] = ['read', 'triage', 'write', 'maintain', 'admin'];

export const isAtLeast = (role: Role | undefined, needed: Role): boolean =>
  role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(needed);

export const grantedRole = (account: Account, repo: Repo): Role | undefined =>
  account === repo.owner ? 'admin' : repo.roles.get(account.login.toLowerCase());

/** What the caller was given on this repository, beyond what the public may do. */
export function roleOf(caller: Caller, repo: Repo): Role | undefined {
  switch (caller.kind) {
    case 'user':
      return grantedRole(caller.account, repo);
    case 'installation':
      return caller.installation.repos.has(repo) ? 'write' : undefined;
    case 'actions':
      return !caller.onlyRepo || caller.onlyRepo.toLowerCase() === repo.fullName.toLowerCase()
        ? 'write'
        : undefined;
    default:
      return undefined;
  }
}

export const canRead = (caller: Caller, repo: Repo): boolean =>
  !repo.private || roleOf(caller, repo) !== undefined;

export const visibleTo = (caller: Caller, issues: Issue[]): Issue[] =>
  issues.filter((issue) => canRead(caller, issue.repo));

/** Permissions bind an App's or a workflow's token in its own repositories; elsewhere it is the public. */
export function isPermitted(
  world: World,
  caller: Caller,
  repo: Repo,
  name: string,
  level: 'read' | 'write',
): boolean {
  if ((caller.kind !== 'installation' && caller.kind !== 'actions') || !roleOf(caller, repo)) return true;
  const granted = caller.kind === 'actions' ? caller.permissions : world.appPermissions;
  return !granted || granted[name] === 'write' || granted[name] === level;
}

export const notForIntegrations = () => new GitHubError(403, 'Resource not accessible by integration');

/** `read` stands for what any signed-in person may write on a repository that they can see. */
export function requireRole(caller: Caller, repo: Repo, needed: Role): void {
  if (caller.kind === 'anonymous') throw new GitHubError(401, 'Requires authentication');
  if (isAtLeast(roleOf(caller, repo), needed)) return;
  if (caller.kind !== 'user') throw notForIntegrations();
  if (needed !== 'read') throw new GitHubError(403, `Must have ${needed} access to this repository.`);
}

export function association(account: Account, repo: Repo): 'OWNER' | 'COLLABORATOR' | 'NONE' {
  if (account === repo.owner) return 'OWNER';
  if (repo.concealed?.includes(account.login)) return 'NONE';
  return grantedRole(account, repo) ? 'COLLABORATOR' : 'NONE';
}
