import * as z from 'zod';
import { unless } from '../../../lib/errors.ts';
import type { RestMethod } from '../client/client.ts';
import type { RepoApi, RepoParams } from '../client/repo-api.ts';

export const TRUSTED_ROLES = ['triage', 'write', 'maintain', 'admin'];

const LIST_AFTER = 2;
const MAX_PAGES = 3;
/** So many whom the collaborator list lacks are asked about one by one, before the assignees are read. */
const MAX_ASKED_ALONE = 10;

const member = z.object({
  login: z.string().transform((login) => login.toLowerCase()),
  role_name: z.string().nullish(),
  permissions: z.object({ triage: z.boolean().optional(), push: z.boolean().optional() }).optional(),
});

type Member = z.infer<typeof member>;

/** What a repository's lists of people say of someone's rights, which spares a request for each author. */
export class TeamLists {
  readonly #api: RepoApi;
  #asked = 0;
  #unlisted = 0;
  readonly #lists = new Map<RestMethod<RepoParams>, Promise<Member[] | undefined>>();

  constructor(api: RepoApi) {
    this.#api = api;
  }

  /** The list is then read at the first question. */
  expectMany(): void {
    this.#asked = Math.max(this.#asked, LIST_AFTER - 1);
  }

  /** Undefined where GitHub has to be asked about this one account. */
  async rightsOf(account: string, isShownAsMember: boolean): Promise<boolean | undefined> {
    const { client, home, visibility } = this.#api;
    const login = account.toLowerCase();
    if (home.repo.startsWith(`${login}/`)) return true;
    this.#asked++;
    // Questions that are asked together are all counted before the first is answered.
    await Promise.resolve();
    const collaborators =
      this.#asked >= LIST_AFTER ? await this.#list(client.rest.repos.listCollaborators) : [];
    const listed = collaborators?.find((each) => each.login === login);
    if (listed) return hasTriage(listed);
    // Absence proves nothing: a workflow's token sees neither a team's members in the list nor their association.
    if (isShownAsMember || visibility !== 'public') return undefined;
    // Strangers can be many. GitHub offers every writer and every member with access as an assignee.
    if (this.#unlisted++ < MAX_ASKED_ALONE) return undefined;
    const assignees = await this.#list(client.rest.issues.listAssignees);
    const isWhole = assignees && assignees.length < MAX_PAGES * 100;
    return isWhole && !assignees.some((each) => each.login === login) ? false : undefined;
  }

  /** Each list is read once. After a failure, later questions do without it. */
  #list(method: RestMethod<RepoParams>): Promise<Member[] | undefined> {
    const { client, repo } = this.#api;
    const known = this.#lists.get(method);
    if (known) return known;
    const read = unless([403, 404], client.getAll(method, repo, member, { maxPages: MAX_PAGES }));
    this.#lists.set(
      method,
      read.catch(() => undefined),
    );
    return read;
  }
}

function hasTriage({ permissions, role_name: role }: Member): boolean {
  return !!(permissions?.triage || permissions?.push) || TRUSTED_ROLES.includes(role ?? '');
}
