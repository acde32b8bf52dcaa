import { APP } from './app.ts';
import { Clock, wholeSeconds } from './clock.ts';
import type { Habits } from './habits.ts';
import { Limits } from './limits.ts';
import type { Account, Installation, Issue, Permissions, Repo, Time } from './model.ts';
import { Webhooks } from './webhooks.ts';

export interface Features {
  graphql: boolean;
  nativeLinks: boolean;
  conformance: boolean;
  fastForwardEverywhere: boolean;
}

/** Everything that one fake GitHub knows. */
export class World {
  readonly url: string;
  readonly features: Features;
  readonly appPermissions: Permissions;
  readonly clock = new Clock();
  readonly limits = new Limits(this.clock);
  readonly webhooks = new Webhooks();
  readonly habits: Habits = {};
  readonly violations: string[] = [];
  /** By lower-case full name. */
  readonly repos = new Map<string, Repo>();
  /** What renamed repositories were called. */
  readonly formerNames = new Map<string, Repo>();
  readonly installations = new Map<Account, Installation>();
  readonly issuesById = new Map<number, Issue>();
  readonly #accounts = new Map<string, Account>();
  readonly #copilot: Account = { id: 999, login: 'Copilot', type: 'Bot', slug: 'copilot-swe-agent' };
  #lastId = 1000;
  // As on GitHub, issue and comment ids no longer fit in 32 bits and never equal an issue's number.
  #lastLargeId = 3_000_000_000;

  constructor(url: string, features: Features, permissionOverrides: Permissions = {}) {
    this.url = url;
    this.features = features;
    const permissions: Permissions = { ...APP.permissions, ...permissionOverrides };
    this.appPermissions = Object.fromEntries(
      Object.entries(permissions).filter(([, level]) => level !== 'none'),
    );
  }

  nextId(): number {
    return ++this.#lastId;
  }

  nextLargeId(): number {
    return ++this.#lastLargeId;
  }

  now(): Time {
    return wholeSeconds(this.clock.now());
  }

  /** An account exists from its first mention. */
  account(login: string, type: Account['type'] = login.endsWith('[bot]') ? 'Bot' : 'User'): Account {
    if (login.toLowerCase() === 'copilot') return this.#copilot;
    let account = this.#accounts.get(login.toLowerCase());
    if (!account) {
      account = { id: this.nextId(), login, type };
      this.#accounts.set(login.toLowerCase(), account);
    }
    return account;
  }

  findRepo(fullName: string): Repo | undefined {
    return this.repos.get(fullName.toLowerCase()) ?? this.formerNames.get(fullName.toLowerCase());
  }

  installationOn(repo: Repo): Installation | undefined {
    const installation = this.installations.get(repo.owner);
    return installation?.repos.has(repo) ? installation : undefined;
  }
}

/** Who is changing which world: the first argument of everything under changes/. */
export interface Act {
  world: World;
  actor: Account;
}
