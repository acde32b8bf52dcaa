import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import nock from 'nock';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { tempDir } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';

const COM = 'https://api.github.com/repos/acme/shop';
const SERVER = 'https://git.example/api/v3/repos/acme/shop';
const TENANT = 'https://api.acme.ghe.com/repos/acme/shop';
const BOTH = { GITHUB_TOKEN: 'for-com', GH_ENTERPRISE_TOKEN: 'for-server' };

/** As the real one, it answers for any host with a token from the environment. */
const GH = `#!/bin/sh
case "$4" in github.com|*.ghe.com) own="$GH_TOKEN$GITHUB_TOKEN";; *) own="$GH_ENTERPRISE_TOKEN";; esac
[ -n "$own" ] && { echo "$own"; exit; }
case " $LOGINS " in *" $4 "*) echo "login-$4";; *) exit 1;; esac
`;
const SSH = `#!/bin/sh
case "$3" in work) echo hostname git.example;; home) echo hostname ssh.github.com;; *) echo "hostname $3";; esac
`;

beforeEach(() => nock.disableNetConnect());
afterEach(() => {
  nock.cleanAll();
  nock.enableNetConnect();
});

interface Scene {
  remotes?: Record<string, string>;
  env?: Record<string, string>;
  args?: string[];
  gitConfig?: [string, string];
}

/** Every request that `prioritize` makes, with its token. No repository is found, so there is one at most. */
async function asked({ remotes = {}, env = {}, args = [], gitConfig }: Scene) {
  const requests: string[] = [];
  nock(/.*/)
    .persist()
    .get(/.*/)
    .reply(function (path) {
      const { host, authorization = 'no token' } = this.req.headers;
      requests.push(`https://${host}${path} ${authorization.replace(/^(token|bearer) /, '')}`);
      return [404, {}];
    });
  const bin = tempDir({ gh: GH, ssh: SSH });
  for (const program of ['gh', 'ssh']) chmodSync(join(bin, program), 0o755);
  const { git, run } = checkout();
  for (const [name, url] of Object.entries(remotes)) git('remote', 'add', name, url);
  if (gitConfig) git('config', ...gitConfig);
  const PATH = `${bin}:${process.env.PATH}`;
  const { code, err } = await run(['prioritize', ...args], { env: { GITHUB_API_URL: '', PATH, ...env } });
  return { requests, code, err };
}

const origin = (url: string, env: Scene['env'] = {}): Scene => ({ remotes: { origin: url }, env });
const named = { ...BOTH, GH_HOST: 'git.example' };
const loggedIn = { GITHUB_TOKEN: 'for-com', LOGINS: 'git.example acme.ghe.com' };

describe('the host and its token', () => {
  it.each<[string, Scene, string]>([
    ['github.com', origin('git@github.com:acme/shop.git', BOTH), `${COM} for-com`],
    ['github.com beside GH_HOST', origin('git@github.com:acme/shop.git', named), `${COM} for-com`],
    ['GH_HOST', origin('https://git.example/acme/shop', named), `${SERVER} for-server`],
    ['a login of gh', origin('git@git.example:acme/shop', loggedIn), `${SERVER} login-git.example`],
    ['an SSH port', origin('ssh://git@git.example:2222/acme/shop', named), `${SERVER} for-server`],
    [
      'an HTTPS port',
      origin('https://git.example:8443/acme/shop', named),
      'https://git.example:8443/api/v3/repos/acme/shop for-server',
    ],
    ['an SSH alias', origin('work:acme/shop', named), `${SERVER} for-server`],
    ['an SSH alias of github.com', origin('git@home:acme/shop', BOTH), `${COM} for-com`],
    [
      "git's insteadOf",
      { ...origin('hub:acme/shop', BOTH), gitConfig: ['url.https://github.com/.insteadOf', 'hub:'] },
      `${COM} for-com`,
    ],
    ['ghe.com', origin('acme@acme.ghe.com:acme/shop.git', loggedIn), `${TENANT} login-acme.ghe.com`],
    [
      'ghe.com as GH_HOST',
      origin('https://acme.ghe.com/acme/shop', { GH_HOST: 'acme.ghe.com', GH_TOKEN: 'for-tenant' }),
      `${TENANT} for-tenant`,
    ],
    [
      "github.com beside a tenant's token",
      origin('https://github.com/acme/shop', { GH_HOST: 'acme.ghe.com', GH_TOKEN: 'for-tenant' }),
      `${COM} no token`,
    ],
    [
      'an Enterprise checkout in a codespace',
      origin('https://git.example/acme/shop', { ...loggedIn, GITHUB_API_URL: 'https://api.github.com' }),
      `${SERVER} login-git.example`,
    ],
    [
      'GITHUB_API_URL',
      origin('git@mirror.example:acme/shop', {
        GITHUB_API_URL: 'https://git.example/api/v3',
        GH_TOKEN: 'own',
      }),
      `${SERVER} own`,
    ],
    [
      'the remote that is on GitHub',
      { remotes: { upstream: 'git@lab.example:old/name', origin: 'git@github.com:acme/shop' }, env: BOTH },
      `${COM} for-com`,
    ],
    [
      'the remote that is on GH_HOST',
      { remotes: { upstream: 'git@github.com:open/shop', origin: 'git@git.example:acme/shop' }, env: named },
      `${SERVER} for-server`,
    ],
    ['--repo with a host', { args: ['-R', 'git.example/acme/shop'], env: BOTH }, `${SERVER} for-server`],
    [
      '--repo as an address',
      { args: ['-R', 'https://git.example/acme/shop/issues'], env: BOTH },
      `${SERVER} for-server`,
    ],
    ['--repo on github.com', { args: ['-R', 'github.com/acme/shop'], env: named }, `${COM} for-com`],
    ['--repo with GH_HOST', { args: ['-R', 'acme/shop/issues'], env: named }, `${SERVER} for-server`],
    [
      '--repo in an Enterprise checkout',
      { ...origin('git@git.example:acme/docs', loggedIn), args: ['-R', 'acme/shop'] },
      `${SERVER} login-git.example`,
    ],
  ])('follows %s', async (_, scene, request) => {
    expect((await asked(scene)).requests).toEqual([request]);
  });

  it.each<[string, Scene, string]>([
    [
      'a host that is no GitHub',
      origin('git@lab.example:acme/shop', BOTH),
      'lab.example, is not known as a GitHub',
    ],
    ['the same beside GH_HOST', origin('https://lab.example/acme/shop', named), 'is not known as a GitHub'],
    ['a lookalike', origin('https://github.com.lab.example/acme/shop', BOTH), 'is not known as a GitHub'],
    [
      "a server with only github.com's token",
      origin('https://git.example/acme/shop', { GITHUB_TOKEN: 'for-com', GH_HOST: 'git.example' }),
      'There is no token for git.example',
    ],
    [
      "a tenant with only others' tokens",
      origin('https://acme.ghe.com/acme/shop', BOTH),
      'GH_HOST=acme.ghe.com and GH_TOKEN',
    ],
    [
      'a second server',
      { args: ['-R', 'other.example/acme/shop'], env: named },
      'no token for other.example',
    ],
    [
      'a bad GH_HOST',
      origin('git@github.com:acme/shop', { GH_HOST: 'git.example/api' }),
      'GH_HOST is not a host name',
    ],
  ])('asks nobody for %s', async (_, scene, message) => {
    expect(await asked(scene)).toEqual({ requests: [], code: 2, err: expect.stringContaining(message) });
  });
});
