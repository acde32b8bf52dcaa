import { createVerify, randomBytes } from 'node:crypto';
import { ACTIONS_LOGIN, APP, appKeys } from '../state/app.ts';
import { GitHubError } from '../state/errors.ts';
import type { Caller, Installation, Permissions } from '../state/model.ts';
import type { World } from '../state/world.ts';

const TOKEN_LIFE_MS = 3_600_000;
const JWT_LIFE_SECONDS = 600;

function requireValidJwt(jwt: string): void {
  const [header, payload = '', signature = ''] = jwt.split('.');
  const verifier = createVerify('RSA-SHA256').update(`${header}.${payload}`);
  if (!verifier.verify(appKeys().publicKey, signature, 'base64url')) {
    throw new GitHubError(401, 'A JSON web token could not be decoded');
  }
  const { iss, iat, exp } = JSON.parse(Buffer.from(payload, 'base64url').toString());
  const now = Date.now() / 1000;
  if (![String(APP.id), APP.clientId].includes(String(iss)))
    throw new GitHubError(401, 'Integration not found');
  if (!(iat <= now && exp > now && exp <= now + JWT_LIFE_SECONDS)) {
    throw new GitHubError(401, 'The JSON web token has expired, is not valid yet or lasts too long');
  }
}

/** Credentials age in real time: a client cannot see the fake clock move, so it would never renew them. */
export class Credentials {
  readonly #world: World;
  readonly #tokens = new Map<string, { caller: Caller; expiresAt: number }>();

  constructor(world: World) {
    this.#world = world;
  }

  tokenFor(login: string, onlyRepo?: string, permissions?: Permissions): string {
    const account = this.#world.account(login);
    return login === ACTIONS_LOGIN
      ? this.#issue('ghs', { kind: 'actions', account, onlyRepo, permissions })
      : this.#issue('ghp', { kind: 'user', account });
  }

  installationToken(installation: Installation): { token: string; expiresAt: number } {
    const account = this.#world.account(APP.login);
    const expiresAt = Date.now() + TOKEN_LIFE_MS;
    return {
      token: this.#issue('ghs', { kind: 'installation', account, installation }, expiresAt),
      expiresAt,
    };
  }

  /** Ends every installation token early. New ones can be made. */
  expireInstallationTokens(): void {
    for (const known of this.#tokens.values()) if (known.caller.kind === 'installation') known.expiresAt = 0;
  }

  identify(authorization: string | undefined): Caller {
    if (!authorization) return { kind: 'anonymous' };
    const secret = /^(?:bearer|token) +(\S+)$/i.exec(authorization)?.[1] ?? '';
    if (secret.split('.').length === 3) {
      requireValidJwt(secret);
      return { kind: 'app', account: this.#world.account(APP.login) };
    }
    const known = this.#tokens.get(secret);
    if (!known || known.expiresAt <= Date.now()) throw new GitHubError(401, 'Bad credentials');
    return known.caller;
  }

  #issue(prefix: string, caller: Caller, expiresAt = Number.POSITIVE_INFINITY): string {
    const token = `${prefix}_fake${randomBytes(12).toString('hex')}`;
    this.#tokens.set(token, { caller, expiresAt });
    return token;
  }
}
