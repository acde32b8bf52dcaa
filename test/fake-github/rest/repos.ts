import { ok, type Routes } from '../http/route.ts';
import { userJson } from '../json/accounts.ts';
import { permissionsJson, repoJson } from '../json/repos.ts';
import { grantedRole, requireRole, roleOf } from '../state/access.ts';
import { notFound } from '../state/errors.ts';
import type { Role } from '../state/model.ts';
import { paged, repoAt } from './request.ts';

/** `permission` predates triage and maintain; only `role_name` tells them apart. */
const LEGACY_PERMISSION: Record<Role, string> = {
  read: 'read',
  triage: 'read',
  write: 'write',
  maintain: 'write',
  admin: 'admin',
};

export const repoRoutes: Routes = {
  'GET /repos/{owner}/{repo}': (request) => {
    const { world, caller } = request;
    const repo = repoAt(request);
    return ok({
      ...repoJson(world, repo),
      subscribers_count: 0,
      network_count: 0,
      ...(caller.kind === 'user' && { permissions: permissionsJson(roleOf(caller, repo) ?? 'read') }),
    });
  },

  'GET /repos/{owner}/{repo}/collaborators': (request) => {
    const { world, caller } = request;
    const repo = repoAt(request);
    requireRole(caller, repo, 'write');
    const listed = [...repo.roles].filter(([login]) => !repo.concealed?.includes(login));
    return paged(request, listed, ([login, role]) => ({
      ...userJson(world, world.account(login)),
      permissions: permissionsJson(role),
      role_name: role,
    }));
  },

  'GET /repos/{owner}/{repo}/assignees': (request) =>
    paged(request, [...repoAt(request).roles.keys()], (login) =>
      userJson(request.world, request.world.account(login)),
    ),

  'GET /repos/{owner}/{repo}/collaborators/{username}/permission': (request) => {
    const { world, caller, params } = request;
    const repo = repoAt(request);
    requireRole(caller, repo, 'write');
    const account = world.account(params.username ?? '');
    if (account.slug) throw notFound(`${account.login} is not a user`);
    const role = grantedRole(account, repo) ?? (repo.private || account.type === 'Bot' ? undefined : 'read');
    return ok({
      permission: role ? LEGACY_PERMISSION[role] : 'none',
      role_name: role ?? '',
      user: { ...userJson(world, account), permissions: permissionsJson(role), role_name: role ?? '' },
    });
  },
};
