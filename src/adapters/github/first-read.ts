import { type Issue, isOpen } from '../../core/backlog/issue.ts';
import type { Trigger } from '../../usecases/ports/trigger.ts';
import { issuesIn, listCold } from './issues/cold-listing.ts';
import type { DefaultBranchFiles, Overview } from './overview.ts';

import type { Readers } from './readers.ts';

/** What a process that starts cold reads in bulk for its one pass, and for how long that is current. */
export class FirstRead {
  readonly #readers: Readers;
  /** Until the issues are first listed, all that has been read is as new as a sweep would make it. */
  #overview: Overview | undefined;
  #isCurrent = false;
  #isSweeping = false;

  constructor(readers: Readers, overview: Overview | undefined) {
    this.#readers = readers;
    this.#overview = overview;
    if (!overview) return;
    readers.labels = overview.labels;
    readers.activity.known = { ...overview.activity, files: readers.code };
    readers.pulls.prime(overview.pulls?.items, overview.branches);
    primeFiles(readers, overview);
  }

  /** Nothing has been written or announced since the listing, so what was read with it is not read again. */
  get isCurrent(): boolean {
    return this.#isCurrent;
  }

  invalidate(cause: Trigger): void {
    this.#isSweeping ||= cause.isSweep;
    this.outdate();
    this.#readers.forget(cause, cause.isSweep && !this.#overview);
  }

  outdate(): void {
    const { files, commits, releases, configVersions } = this.#readers.activity.known;
    this.#readers.activity.known = { files, commits, releases, configVersions };
    this.#readers.pulls.knownSteps = undefined;
    this.#isCurrent = false;
  }

  async listIssues(): Promise<Issue[]> {
    const overview = this.#overview;
    this.#overview = undefined;
    // Events are many, and REST's quota is apart from GraphQL's, of which this listing takes much.
    if (overview && this.#isSweeping) await this.#listCold(overview);
    if (!this.#isCurrent) {
      const issues = await this.#readers.mirror.list();
      this.#isCurrent = overview !== undefined && !this.#readers.mirror.neighbours;
      return issues;
    }
    return [...this.#readers.mirror.copy.home.values()].filter((found) => typeof found === 'object');
  }

  /** Fills the mirror in the fewest requests, and lets the report draw on the same reads. */
  async #listCold({ pulls }: Overview): Promise<void> {
    const startedAt = this.#readers.api.client.now();
    const listing = pulls && (await listCold(this.#readers.api));
    if (!listing) return;
    const nodes = [...pulls.nodes, ...listing.nodes];
    for (const { author, authorAssociation } of nodes)
      this.#readers.accounts.noteAssociation(author, authorAssociation);
    if (new Set(nodes.map(({ author }) => author)).size > 2) this.#readers.accounts.expectMany();
    const issues = await issuesIn(this.#readers.api, nodes);
    await this.#readers.mirror.fill(issues, startedAt);

    const closed = issues.filter((issue) => !issue.isPull && !isOpen(issue));
    const closedIssues = { items: closed, completeFrom: listing.closedFrom };
    Object.assign(this.#readers.activity.known, {
      closedIssues,
      pulls,
      histories: new Map(),
      checks: new Map(),
    });
    this.#readers.pulls.knownSteps = new Map();
    this.#isCurrent = true;
  }
}

export function primeFiles(readers: Readers, { config, defaults, folders }: DefaultBranchFiles): void {
  if (config) readers.configFile.prime(config.bytes);
  if (defaults) readers.defaultsFile.prime(defaults.bytes);
  readers.code.restore({ folders, contents: [] });
}
