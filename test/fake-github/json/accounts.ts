import { APP } from '../state/app.ts';
import { timestamp } from '../state/clock.ts';
import type { Account, Installation } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { nodeId, oncePer, urlsUnder, WEB } from './common.ts';

const LONG_AGO = '2020-01-01T00:00:00Z';
const CREATED_LONG_AGO = { created_at: LONG_AGO, updated_at: LONG_AGO };

export const accountWebUrl = ({ login, type, slug }: Account): string =>
  type === 'Bot' ? `${WEB}/apps/${slug ?? login.replace(/\[bot]$/, '')}` : `${WEB}/${login}`;

export const userJson = oncePer((world: World, account: Account) => ({
  login: account.login,
  id: account.id,
  node_id: nodeId('U', account.id),
  avatar_url: `${world.url}/avatars/${account.id}`,
  gravatar_id: '',
  html_url: accountWebUrl(account),
  ...urlsUnder(`${world.url}/users/${encodeURIComponent(account.login)}`, {
    url: '',
    followers_url: '/followers',
    following_url: '/following{/other_user}',
    gists_url: '/gists{/gist_id}',
    starred_url: '/starred{/owner}{/repo}',
    subscriptions_url: '/subscriptions',
    organizations_url: '/orgs',
    repos_url: '/repos',
    events_url: '/events{/privacy}',
    received_events_url: '/received_events',
  }),
  type: account.type,
  site_admin: false,
}));

export const profileJson = (world: World, account: Account) => ({
  ...userJson(world, account),
  name: null,
  company: null,
  blog: '',
  location: null,
  email: null,
  hireable: null,
  bio: null,
  public_repos: 0,
  public_gists: 0,
  followers: 0,
  following: 0,
  ...CREATED_LONG_AGO,
});

export const organizationJson = oncePer((world: World, account: Account) => ({
  login: account.login,
  id: account.id,
  node_id: nodeId('O', account.id),
  avatar_url: `${world.url}/avatars/${account.id}`,
  description: null,
  ...urlsUnder(`${world.url}/orgs/${account.login}`, {
    url: '',
    repos_url: '/repos',
    events_url: '/events',
    hooks_url: '/hooks',
    issues_url: '/issues',
    members_url: '/members{/member}',
    public_members_url: '/public_members{/member}',
  }),
}));

export const appJson = (world: World) => ({
  id: APP.id,
  client_id: APP.clientId,
  slug: APP.slug,
  node_id: nodeId('A', APP.id),
  owner: userJson(world, world.account('signalbox-maintainers', 'Organization')),
  name: 'Signalbox',
  description: null,
  external_url: `${WEB}/apps/${APP.slug}`,
  html_url: `${WEB}/apps/${APP.slug}`,
  permissions: world.appPermissions,
  events: APP.events,
  installations_count: world.installations.size,
  ...CREATED_LONG_AGO,
});

export const viaAppJson = (world: World, actor: Account) =>
  actor.login === APP.login ? appJson(world) : null;

export const installationJson = (world: World, { id, owner, createdAt }: Installation) => ({
  id,
  // The description wants an account to be a user and an enterprise at once; GitHub sends only the user's fields.
  account: { ...userJson(world, owner), name: owner.login, slug: owner.login, ...CREATED_LONG_AGO },
  repository_selection: 'selected',
  access_tokens_url: `${world.url}/app/installations/${id}/access_tokens`,
  repositories_url: `${world.url}/installation/repositories`,
  html_url: `${WEB}/settings/installations/${id}`,
  app_id: APP.id,
  app_slug: APP.slug,
  target_id: owner.id,
  target_type: owner.type,
  permissions: world.appPermissions,
  events: APP.events,
  created_at: timestamp(createdAt),
  updated_at: timestamp(createdAt),
  single_file_name: null,
  suspended_by: null,
  suspended_at: null,
});
