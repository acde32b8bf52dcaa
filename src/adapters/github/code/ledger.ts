import * as z from 'zod';
import { ATTACHMENT_FILE, LEDGER_FILE } from '../../../core/claims/ledger.ts';
import { journalRefOf } from '../../../core/handoff/journal.ts';
import { hasStatus, RemoteError, unless } from '../../../lib/errors.ts';
import type { FileSource, LedgerStore, RefStore, StoredLedger } from '../../../usecases/ports/ports.ts';
import type { RestMethod } from '../client/client.ts';
import type { RepoApi, RepoParams } from '../client/repo-api.ts';
import { readRef } from '../client/repo-api.ts';

const created = z.object({ sha: z.string() });
const references = z.array(z.object({ ref: z.string(), object: created }));
const logEntry = z.object({ commit: z.object({ message: z.string() }) });

export interface CachedRef extends StoredLedger {
  ref: string;
  etag: string | undefined;
}

const UPDATE_REFS = `mutation($repository: ID!, $name: GitRefname!, $before: GitObjectID!, $after: GitObjectID!) {
  updateRefs(input: { repositoryId: $repository, refUpdates: [{ name: $name, beforeOid: $before, afterOid: $after }] }) { clientMutationId }
}`;

/** One of the ledger's refs through GitHub's API. It is the same ref that git pushes to. */
class GitHubRef implements RefStore {
  readonly ref: string;
  /** The last read. */
  copy: CachedRef | undefined;
  wasWritten = false;
  readonly #api: RepoApi;
  readonly #files: FileSource;
  #isFastForwardChecked: boolean;

  constructor(api: RepoApi, files: FileSource, ref: string) {
    this.ref = ref;
    this.#api = api;
    this.#files = files;
    this.#isFastForwardChecked = ref.startsWith('refs/heads/');
  }

  async read(): Promise<StoredLedger> {
    const { client } = this.#api;
    // Unlike the ref's own route, this one also gives a free 304 while there is no ledger. An empty repository answers 409.
    const listed = await unless(
      [404, 409],
      client
        .getIfChanged(client.rest.git.listMatchingRefs, this.#params(this.ref), references, this.copy?.etag)
        .then((read) => read ?? ('unchanged' as const)),
    );
    if (listed === 'unchanged' && this.copy) return this.copy;
    const read = listed === 'unchanged' ? undefined : listed;
    const commitOf = async (wanted: string): Promise<string | undefined> =>
      read ? read.data.find(({ ref }) => ref === wanted)?.object.sha : readRef(this.#api, wanted);
    // The journal's name begins with the ledger's, so one listing has both.
    const [commit, journalCommit] = [await commitOf(this.ref), await commitOf(journalRefOf(this.ref))];
    const text = commit && (await this.readFile(commit, LEDGER_FILE));
    this.copy = { ref: this.ref, etag: read?.etag, commit, journalCommit, text };
    return this.copy;
  }

  async readFile(commit: string, name: string): Promise<string> {
    if (commit === this.copy?.commit && name === LEDGER_FILE) return this.copy.text ?? '';
    const content = (await this.#files.readFiles([name], commit)).get(name);
    return content?.kind === 'text' ? content.text : '';
  }

  async *readMessages(commit: string, limit: number): AsyncGenerator<string[]> {
    const { client, repo } = this.#api;
    const params = { ...repo, sha: commit, per_page: Math.min(limit, 100) };
    let read = 0;
    for await (const page of client.pages(client.rest.repos.listCommits, params, logEntry, {
      isCached: false,
    })) {
      yield page.map((each) => each.commit.message);
      read += page.length;
      if (read >= limit) return;
    }
  }

  async swap(
    expected: string | undefined,
    text: string,
    message: string,
    attachment?: string,
  ): Promise<string> {
    const { client, repo, nodeId } = this.#api;
    this.wasWritten = true;
    // An object that is made twice does no harm.
    const make = async <Params>(method: RestMethod<Params>, params: NoInfer<Params>): Promise<string> =>
      (await client.create(method, params, created, async () => undefined)).sha;
    const tree = await make(client.rest.git.createTree, {
      ...repo,
      tree: Object.entries({ [LEDGER_FILE]: text, [ATTACHMENT_FILE]: attachment }).flatMap(
        ([name, content]) =>
          content ? { path: name, mode: '100644' as const, type: 'blob' as const, content } : [],
      ),
    });
    const commit = await make(client.rest.git.createCommit, {
      ...repo,
      message,
      tree,
      parents: expected ? [expected] : [],
    });

    if (!expected) await client.writeOnce(client.rest.git.createRef, { ...repo, ref: this.ref, sha: commit });
    else if (
      !(await client.mutate(UPDATE_REFS, {
        repository: nodeId,
        name: this.ref,
        before: expected,
        after: commit,
      }))
    ) {
      await this.#requireFastForwardCheck(commit, expected);
      await client.writeOnce(client.rest.git.updateRef, {
        ...this.#params(this.ref),
        sha: commit,
        force: false,
      });
    }
    return commit;
  }

  /** These routes name a ref without its `refs/`. */
  #params(ref: string): RepoParams & { ref: string } {
    return { ...this.#api.repo, ref: ref.slice('refs/'.length) };
  }

  /**
   * Without GraphQL only REST can move the ref, and outside `refs/heads` GitHub is reported to overwrite
   * even with `force: false`. So a scratch ref has to show that this server refuses to move backwards.
   */
  async #requireFastForwardCheck(child: string, parent: string): Promise<void> {
    if (this.#isFastForwardChecked) return;
    const { client, repo } = this.#api;
    const scratch = `${this.ref}-probe-${crypto.randomUUID()}`;
    await client.writeOnce(client.rest.git.createRef, { ...repo, ref: scratch, sha: child });
    try {
      await client.writeOnce(client.rest.git.updateRef, {
        ...this.#params(scratch),
        sha: parent,
        force: false,
      });
    } catch (error) {
      if (!hasStatus(error, 422)) throw error;
      this.#isFastForwardChecked = true;
      return;
    } finally {
      await unless([404, 422], client.write(client.rest.git.deleteRef, this.#params(scratch)));
    }
    throw new RemoteError(
      `This server's API cannot change ${this.ref} safely. Claim through git, or set claims.ref to a ref under refs/heads.`,
      {
        status: 403,
      },
    );
  }
}

export class GitHubLedger extends GitHubRef implements LedgerStore {
  readonly journal: RefStore;

  constructor(api: RepoApi, files: FileSource, ref: string) {
    super(api, files, ref);
    this.journal = new GitHubRef(api, files, journalRefOf(ref));
  }
}
