import { branchRef, requireCommit } from '../git/refs.ts';
import { installationJson, userJson } from '../json/accounts.ts';
import { repoNameJson } from '../json/repos.ts';
import type { Installation, Repo, Role, Visibility } from '../state/model.ts';
import type { Act, World } from '../state/world.ts';
import { newCommit, withChanges } from './commits.ts';
import { createLabel } from './labels.ts';

export interface RepoOptions {
  private?: boolean;
  visibility?: Visibility;
  /** Whether the App is installed from the start, with no webhook to say so. Default: true. */
  installed?: boolean;
  roles?: Record<string, Role>;
  /** Those among `roles` whom the collaborator list and `author_association` do not show. */
  concealed?: string[];
  labels?: string[];
  files?: Record<string, string | Buffer>;
}

function addToInstallation(world: World, repo: Repo): Installation {
  const { owner } = repo;
  const installation = world.installations.get(owner) ?? {
    id: world.nextId(),
    owner,
    repos: new Set<Repo>(),
    createdAt: world.now(),
  };
  installation.repos.add(repo);
  world.installations.set(owner, installation);
  return installation;
}

export function createRepo(world: World, fullName: string, options: RepoOptions): Repo {
  const [, ownerLogin, name] = /^([\w-]+)\/([\w.-]+)$/.exec(fullName) ?? [];
  if (!ownerLogin || !name) throw new Error(`Expected owner/name, got "${fullName}"`);
  if (world.repos.has(fullName.toLowerCase())) throw new Error(`${fullName} already exists`);
  const roles = new Map(Object.entries(options.roles ?? {}).map(([who, role]) => [who.toLowerCase(), role]));
  const owner = world.account(ownerLogin, roles.has(ownerLogin.toLowerCase()) ? 'User' : 'Organization');
  const { visibility = options.private ? 'private' : 'public' } = options;
  const repo: Repo = {
    id: world.nextId(),
    owner,
    name,
    fullName: `${owner.login}/${name}`,
    private: visibility !== 'public',
    visibility,
    archived: false,
    hasIssues: true,
    createdAt: world.now(),
    defaultBranch: 'main',
    refs: new Map(),
    commits: new Map(),
    blobs: new Map(),
    trees: new Map(),
    forks: new Map(),
    checkRuns: [],
    statuses: [],
    releases: [],
    roles,
    concealed: options.concealed,
    labels: new Map(),
    issues: new Map(),
    comments: new Map(),
    departed: new Map(),
    lastNumber: 0,
    openCount: 0,
  };
  const first = newCommit(
    { world, actor: owner },
    repo,
    withChanges(undefined, options.files ?? {}),
    'Initial commit',
  );
  repo.refs.set(branchRef(repo.defaultBranch), first);
  // Before the installation, so that setting the scene sends no webhook.
  for (const label of options.labels ?? []) createLabel({ world, actor: owner }, repo, { name: label });
  world.repos.set(fullName.toLowerCase(), repo);
  if (options.installed ?? true) addToInstallation(world, repo);
  return repo;
}

/** The actor's fork, made on first use. It holds branches only, and has no address of its own in the API. */
export function forkOf({ world, actor }: Act, repo: Repo): Repo {
  const fork = repo.forks.get(actor) ?? {
    ...repo,
    id: world.nextId(),
    owner: actor,
    fullName: `${actor.login}/${repo.name}`,
    parent: repo,
    bare: undefined,
    refs: new Map([[branchRef(repo.defaultBranch), requireCommit(repo)]]),
    openCount: 0,
  };
  repo.forks.set(actor, fork);
  return fork;
}

export function installApp(world: World, repo: Repo): void {
  if (world.installationOn(repo)) return;
  const isFirst = !world.installations.has(repo.owner);
  const admin = [...repo.roles].find(([, role]) => role === 'admin')?.[0];
  const common = {
    installation: installationJson(world, addToInstallation(world, repo)),
    requester: null,
    sender: userJson(world, admin ? world.account(admin) : repo.owner),
  };
  if (isFirst) {
    world.webhooks.enqueue('installation', {
      action: 'created',
      repositories: [repoNameJson(repo)],
      ...common,
    });
  } else {
    world.webhooks.enqueue('installation_repositories', {
      action: 'added',
      repository_selection: 'selected',
      repositories_added: [repoNameJson(repo)],
      repositories_removed: [],
      ...common,
    });
  }
}
