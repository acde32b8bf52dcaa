import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { isBot } from '../../../core/tracker/accounts.ts';
import type { Actor } from '../../../core/tracker/history.ts';
import { hasStatus, RemoteError, unless } from '../../../lib/errors.ts';
import { botLogin } from '../../../lib/text/words.ts';
import type { GitHubClient } from '../client/client.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { login as anyLogin } from '../client/shapes.ts';
import { isMember } from './rest-issue.ts';
import { TeamLists, TRUSTED_ROLES } from './team-lists.ts';

/** The account that Signalbox writes as. */
export interface Identity {
  login: string;
  actor: Exclude<Actor, 'other'>;
}

export const WORKFLOW_LOGIN = 'github-actions[bot]';
const RIGHTS_LIFE_MS = 5 * 60_000;

const account = z.object({ login: z.string() });
const permission = z.object({
  permission: z.string(),
  role_name: z.string().nullish(),
  user: z.object({ permissions: z.object({ triage: z.boolean().optional() }).optional() }).nullish(),
});

/** `viewer` is GraphQL's name for the account, where that is known and the token is an installation's. */
export async function identifyToken(client: GitHubClient, viewer?: string): Promise<Identity | undefined> {
  if (client.isAnonymous) return undefined;
  if (viewer) return asBot(viewer);
  const user = await unless([403, 404], client.get(client.rest.users.getAuthenticated, {}, anyLogin));
  if (user) return { login: user, actor: isBot(user) ? 'workflow' : 'token_owner' };
  // An installation's token has no /user. Whoever holds it may use it for other things too.
  const reply = await unless([403], client.graphQl('query { viewer { login } }'));
  return asBot(account.safeParse(reply?.data?.viewer).data?.login ?? WORKFLOW_LOGIN);
}

function asBot(viewer: string): Identity {
  return { login: botLogin(viewer), actor: 'workflow' };
}

interface Rights {
  hasRights: boolean;
  at: number;
}

export interface AccountsCopy {
  rights: [string, Rights][];
  associations: Map<string, string>;
}

/** Who is who in one repository. */
export class Accounts {
  readonly #api: RepoApi;
  readonly #self: Identity | undefined;
  readonly #rights = new LRUCache<string, Rights>({ max: 5000 });
  #lists: TeamLists;
  #associations = new Map<string, string>();
  #mayAsk: boolean;

  constructor(api: RepoApi, self: Identity | undefined) {
    this.#api = api;
    this.#self = self;
    this.#lists = new TeamLists(api);
    this.#mayAsk = !api.client.isAnonymous;
  }

  /** The App takes turns for each repository. Workflow runs and CLIs do not know of each other. */
  get mayRace(): boolean {
    return this.#self?.actor !== 'signalbox';
  }

  get copy(): AccountsCopy {
    return { rights: [...this.#rights.rentries()] as [string, Rights][], associations: this.#associations };
  }

  restore({ rights, associations }: AccountsCopy): void {
    for (const [login, each] of rights) this.#rights.set(login, each);
    this.#associations = associations;
  }

  forget(): void {
    this.#rights.clear();
    this.#lists = new TeamLists(this.#api);
  }

  expectMany(): void {
    this.#lists.expectMany();
  }

  noteAssociation(login: string, association: string | undefined): void {
    if (association && association !== 'NONE') this.#associations.set(login, association);
  }

  actorOf(login: string): Actor {
    if (login.toLowerCase() === this.#self?.login.toLowerCase()) return this.#self.actor;
    // App names are unique across GitHub, so a team's own copy is called something like signalbox-acme.
    if (/signalbox.*\[bot\]$/i.test(login)) return 'signalbox';
    return login === WORKFLOW_LOGIN && this.#self?.actor !== 'signalbox' ? 'workflow' : 'other';
  }

  /** Another entry point may have written it: the Action before the App, or a maintainer's CLI. */
  async speaksForSignalbox(login: string): Promise<boolean> {
    return this.actorOf(login) !== 'other' || login === WORKFLOW_LOGIN || this.isTrusted(login, []);
  }

  async isTrusted(login: string, trustedBots: readonly string[], life?: 'lasting'): Promise<boolean> {
    if (isBot(login)) return trustedBots.includes(botLogin(login));
    if (login === 'ghost') return false;
    const known = this.#rights.get(login);
    if (known && (life || Date.now() - known.at < RIGHTS_LIFE_MS)) return known.hasRights;
    const listed =
      life && this.#mayAsk
        ? await this.#lists.rightsOf(login, isMember(this.#associations.get(login)))
        : undefined;
    // An answer from the list is as old as the list, so it never stands for a command.
    const rights =
      listed === undefined
        ? { hasRights: await this.#askForRights(login), at: Date.now() }
        : { hasRights: listed, at: 0 };
    this.#rights.set(login, rights);
    return rights.hasRights;
  }

  async #askForRights(login: string): Promise<boolean> {
    const { client, repo, home, isPosting } = this.#api;
    if (home.repo.startsWith(`${login.toLowerCase()}/`)) return true;
    try {
      if (this.#mayAsk) {
        const found = await client.get(
          client.rest.repos.getCollaboratorPermissionLevel,
          { ...repo, username: login },
          permission,
        );
        // `permission` calls triage "read", and `role_name` may be a custom role.
        const roles = [found.role_name, found.permission];
        return found.user?.permissions?.triage || TRUSTED_ROLES.some((role) => roles.includes(role));
      }
    } catch (error) {
      if (hasStatus(error, 404)) return false;
      if (!hasStatus(error, 403)) throw error;
      if (isPosting) {
        throw new RemoteError(
          `This token cannot see who has rights in ${home.repo}. Use one with write access.`,
          { isFatal: true },
        );
      }
      this.#mayAsk = false;
      this.#api.dependsOnPosting = true;
    }
    // Only those with write access may ask. For a reader, nothing is written on the strength of this guess.
    return isMember(this.#associations.get(login));
  }
}
