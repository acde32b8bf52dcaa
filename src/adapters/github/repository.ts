import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { type Issue, isOpen, type Unknown } from '../../core/backlog/issue.ts';
import type { LabelDefinition } from '../../core/backlog/labels/label-set.ts';
import type { IssueField } from '../../core/backlog/labels/taxonomy.ts';
import type { Effect } from '../../core/effects/effects.ts';
import { type Comment, commentsMarked, type History } from '../../core/tracker/history.ts';
import { type Home, localRef, type Ref } from '../../core/tracker/ref.ts';
import type { Pull } from '../../core/trail/pull.ts';
import { unless } from '../../lib/errors.ts';
import type {
  Access,
  ConfigFile,
  ConfigSource,
  Neighbours,
  PullDetails,
  PullState,
  Replacements,
  StoredLedger,
  Tracker,
  Urgency,
} from '../../usecases/ports/ports.ts';
import type { Trigger } from '../../usecases/ports/trigger.ts';
import { readAccess } from './access.ts';
import { GitHubActivity } from './activity/activity.ts';
import { applyEffect } from './apply-effect.ts';
import type { GitHubClient } from './client/client.ts';
import { openRepoApi, type RepoApi } from './client/repo-api.ts';
import { text } from './client/shapes.ts';
import { GitHubCode } from './code/code.ts';
import { RemoteConfigFile } from './code/config-file.ts';
import { GitHubLedger } from './code/ledger.ts';
import { isFresh, type RepositoryCopy } from './copy.ts';
import { Accounts, type Identity } from './issues/accounts.ts';
import { AnswersByIssue } from './issues/answers-by-issue.ts';
import { issuesIn, listCold } from './issues/cold-listing.ts';
import { Comments } from './issues/comments.ts';
import { listFields } from './issues/fields.ts';
import { Histories } from './issues/histories.ts';
import { IssueMirror } from './issues/issue-mirror.ts';
import { Moves } from './issues/moves.ts';
import { listDashboards } from './issues/report-issues.ts';
import { readRevisions } from './issues/timeline-graphql.ts';
import { labelsAsGiven } from './issues/timeline-rest.ts';
import { type Overview, readSettings, type Settings } from './overview.ts';
import { GitHubChecks } from './pulls/checks.ts';
import { readPullDetails } from './pulls/pull-details.ts';
import { listPullStates } from './pulls/pull-states.ts';
import { GitHubPulls } from './pulls/pulls.ts';

export interface RepositoryOptions {
  /** The account to write as. Without one, the repository is only read. */
  writesAs?: Identity;
  onProgress?: (issuesRead: number) => void;
  /** For the one pass of a process that starts cold. */
  overview?: Overview | undefined;
  /** For a process that will keep a copy: what an earlier one left, if anything. */
  cache?: { copy: RepositoryCopy | undefined };
}

const labelDefinition = z.object({ name: z.string(), color: z.string(), description: text });

/** A repository on GitHub. Kept between passes, it asks only for what has changed. */
export class GitHubRepository implements Tracker, ConfigSource {
  readonly home: Home;
  readonly code: GitHubCode;
  readonly pulls: GitHubPulls;
  readonly checks: GitHubChecks;
  readonly activity: GitHubActivity;
  readonly #api: RepoApi;
  readonly #accounts: Accounts;
  readonly #mirror: IssueMirror;
  readonly #moves: Moves;
  readonly #pullDetails: AnswersByIssue<PullDetails>;
  readonly #spentHeads: AnswersByIssue<string[]>;
  readonly #comments: Comments;
  readonly #configFile: RemoteConfigFile;
  readonly #defaultsFile: RemoteConfigFile;
  #ledger: GitHubLedger | undefined;
  #labels: LabelDefinition[] | undefined;
  #fields: IssueField[] | undefined;
  #headEtag: string | undefined;
  #listedAt = Date.now();
  readonly #histories: Histories;
  /** Until the issues are first listed, all that is held is as new as a sweep would make it. */
  #overview: Overview | undefined;
  /** Nothing has been written or announced since a cold start's listing, so what was read with it is not read again. */
  #isCurrent = false;
  #isSweeping = false;

  static async open(
    client: GitHubClient,
    name: string,
    options: RepositoryOptions = {},
  ): Promise<GitHubRepository> {
    const isPosting = options.writesAs !== undefined;
    const copy = options.cache?.copy && isFresh(options.cache.copy) ? options.cache.copy : undefined;
    // What may be posted hangs on the repository's visibility, so a writer always asks.
    const api =
      copy && !isPosting
        ? { ...copy.api, client }
        : await openRepoApi(client, name, isPosting, options.overview?.repository);
    const repository = new GitHubRepository(api, options);
    if (copy && isDeepStrictEqual({ ...copy.api, client }, api)) repository.#restore(copy);
    if (options.overview) repository.#prime(options.overview);
    if (options.cache) await repository.#followDefaultBranch();
    return repository;
  }

  private constructor(api: RepoApi, { writesAs, onProgress }: RepositoryOptions) {
    this.home = api.home;
    this.code = new GitHubCode(api);
    this.pulls = new GitHubPulls(api);
    this.checks = new GitHubChecks(api, writesAs?.login);
    this.activity = new GitHubActivity(api);
    this.#api = api;
    this.#accounts = new Accounts(api, writesAs);
    this.#moves = new Moves(api);
    this.#comments = new Comments(api, this.#accounts);
    this.#histories = new Histories(api, this.#accounts, this.#comments);
    this.#configFile = new RemoteConfigFile(api.client, `${api.repo.owner}/${api.repo.repo}`, true);
    this.#defaultsFile = new RemoteConfigFile(api.client, `${api.home.repo.split('/')[0]}/.github`, false);
    const now = (): number => this.now();
    this.#pullDetails = new AnswersByIssue(now, (pulls) => readPullDetails(api, pulls));
    this.#spentHeads = new AnswersByIssue(now, async (issues) => {
      const histories = [...(await this.#histories.read(issues))];
      return new Map(
        histories.map(([ref, each]) => [ref, commentsMarked(each, 'standing')[0]?.marker.trail?.spent ?? []]),
      );
    });
    this.#mirror = new IssueMirror(api, {
      onProgress,
      onRow: (row) => {
        this.#accounts.noteAssociation(row.user, row.author_association);
        (row.pull_request ? this.#pullDetails : this.#spentHeads).noteListed(
          localRef(row.number),
          row.updated_at,
        );
      },
    });
  }

  /** How many issues it holds. */
  get size(): number {
    return this.#mirror.size;
  }

  get neighbours(): Neighbours | undefined {
    return this.#mirror.neighbours;
  }

  get copy(): RepositoryCopy {
    const { client: _, ...api } = this.#api;
    const mirror = this.#mirror.copy;
    const cached = [...mirror.home.values(), ...[...mirror.foreign.values()].map(({ found }) => found)];
    return {
      listedAt: api.isOutdated ? 0 : this.#listedAt,
      api,
      headEtag: this.#headEtag,
      mirror,
      replacements: cached.flatMap((issue): RepositoryCopy['replacements'] => {
        const found = typeof issue === 'object' && this.#histories.replacements.get(issue);
        return found ? [[issue, found]] : [];
      }),
      moves: this.#moves.known,
      pullDetails: this.#pullDetails.kept,
      spentHeads: this.#spentHeads.kept,
      accounts: this.#accounts.copy,
      config: this.#configFile.known,
      defaults: this.#defaultsFile.known,
      code: this.code.copy,
      ledger: this.#ledger?.copy,
    };
  }

  #restore(copy: RepositoryCopy): void {
    this.#listedAt = copy.listedAt;
    this.#headEtag = copy.headEtag;
    this.#mirror.restore(copy.mirror);
    for (const [issue, found] of copy.replacements) this.#histories.replacements.set(issue, found);
    this.#moves.known = copy.moves;
    this.#pullDetails.kept = copy.pullDetails;
    this.#spentHeads.kept = copy.spentHeads;
    this.#accounts.restore(copy.accounts);
    this.#configFile.known = copy.config;
    this.#defaultsFile.known = copy.defaults;
    this.code.restore(copy.code);
    if (copy.ledger) this.ledgerAt(copy.ledger.ref).copy = copy.ledger;
  }

  /** With no webhook to announce a push, one conditional request stands for the configuration and every spec. */
  async #followDefaultBranch(): Promise<void> {
    const { client, repo, defaultBranch } = this.#api;
    const asked = client.getIfChanged(
      client.rest.git.getRef,
      { ...repo, ref: `heads/${defaultBranch}` },
      z.unknown(),
      this.#headEtag,
    );
    const head = await unless(
      [403, 404, 409],
      asked.then((read) => read ?? ('unchanged' as const)),
    );
    if (head === 'unchanged') return;
    this.#headEtag = head?.etag;
    this.#configFile.known = undefined;
    this.code.forgetDefaultBranch();
    const settings = await readSettings(client, this.#api.home.repo);
    if (settings) this.#primeSettings(settings);
  }

  #prime(overview: Overview): void {
    this.#overview = overview;
    this.#labels = overview.labels;
    this.activity.known = { ...overview.activity, files: this.code };
    this.pulls.prime(overview.pulls?.items, overview.branches);
    this.#primeSettings(overview);
  }

  #primeSettings({ config, defaults, folders }: Settings): void {
    if (config) this.#configFile.prime(config.bytes);
    if (defaults) this.#defaultsFile.prime(defaults.bytes);
    this.code.restore({ folders, contents: [] });
  }

  /** Reads only around the issues that are asked about, until a sweep or the pass itself needs them all. */
  narrow(): void {
    this.#mirror.narrow();
  }

  get mayWrite(): boolean {
    return this.#api.isPosting;
  }

  ledgerAt(ref: string): GitHubLedger {
    if (this.#ledger?.ref !== ref) this.#ledger = new GitHubLedger(this.#api, this.code, ref);
    return this.#ledger;
  }

  recallLedger(ref: string): StoredLedger | undefined {
    const ledger = this.ledgerAt(ref);
    return this.#isCurrent && !ledger.wasWritten ? ledger.copy : undefined;
  }

  now(): number {
    return this.#api.client.now();
  }

  shortUntil(urgency: Urgency): number | undefined {
    return this.#api.client.shortUntil(urgency);
  }

  invalidate(cause: Trigger): void {
    const { named, labelChanges, pulls, branches, pushedPaths } = cause;
    const isSweep = cause.isSweep && !this.#overview;
    this.#isSweeping ||= cause.isSweep;
    this.#outdate();
    if (this.#api.isOutdated) this.#forgetOtherRepositories();
    this.#mirror.invalidate(named);
    this.#moves.forget(isSweep ? 'all' : named);
    this.pulls.forgetPulls(pulls);
    if (cause.isSweep) this.#mirror.invalidate('all');
    if (isSweep) {
      this.pulls.forgetPulls('all');
      this.#accounts.forget();
      this.#fields = undefined;
      this.#configFile.known = undefined;
      this.#defaultsFile.known = undefined;
      this.#listedAt = Date.now();
    }
    // Renaming or deleting a label causes a sweep. A new one matters once it is used.
    const isNew = (label: string): boolean => !this.#labels?.some(({ name }) => name === label);
    if (isSweep || labelChanges.some(({ label }) => isNew(label))) this.#labels = undefined;
    if (isSweep || branches.length > 0) this.pulls.forgetBranches();
    if (isSweep || pushedPaths.length > 0) this.code.forgetDefaultBranch();
  }

  /** Whether an issue of another repository has been read for this one's graph. */
  refersTo(ref: Ref): boolean {
    return this.#mirror.hasForeign(ref);
  }

  readAccess(): Promise<Access> {
    return readAccess(this.#api);
  }

  readConfigFile(): Promise<ConfigFile | undefined> {
    return this.#configFile.read();
  }

  async readDefaultsFile(): Promise<ConfigFile | undefined> {
    return this.home.repo?.endsWith('/.github') ? undefined : this.#defaultsFile.read();
  }

  async listLabels(): Promise<LabelDefinition[]> {
    const { client, repo } = this.#api;
    this.#labels ??= await client.getAll(client.rest.issues.listLabelsForRepo, repo, labelDefinition);
    return this.#labels;
  }

  async listFields(): Promise<IssueField[]> {
    this.#fields ??= await listFields(this.#api);
    return this.#fields;
  }

  get postsInPublic(): boolean {
    return this.#api.isPosting && this.#api.visibility === 'public';
  }

  async listIssues(): Promise<Issue[]> {
    const overview = this.#overview;
    this.#overview = undefined;
    // Events are many, and REST's quota is apart from GraphQL's, of which this listing takes much.
    if (overview && this.#isSweeping) await this.#listCold(overview);
    if (!this.#isCurrent) {
      const issues = await this.#mirror.list();
      this.#isCurrent = overview !== undefined && !this.neighbours;
      return issues;
    }
    return [...this.#mirror.copy.home.values()].filter((found) => typeof found === 'object');
  }

  /** Fills the mirror in the fewest requests, and lets the report draw on the same reads. */
  async #listCold({ pulls }: Overview): Promise<void> {
    const startedAt = this.now();
    const listing = pulls && (await listCold(this.#api));
    if (!listing) return;
    const nodes = [...pulls.nodes, ...listing.nodes];
    for (const { author, authorAssociation } of nodes)
      this.#accounts.noteAssociation(author, authorAssociation);
    if (new Set(nodes.map(({ author }) => author)).size > 2) this.#accounts.expectMany();
    const issues = await issuesIn(this.#api, nodes);
    await this.#mirror.fill(issues, startedAt);

    const closed = issues.filter((issue) => !issue.isPull && !isOpen(issue));
    const closedIssues = { items: closed, completeFrom: listing.closedFrom };
    Object.assign(this.activity.known, { closedIssues, pulls, histories: new Map(), checks: new Map() });
    this.pulls.knownSteps = new Map();
    this.#isCurrent = true;
  }

  #outdate(): void {
    const { files, commits, releases, configVersions } = this.activity.known;
    this.activity.known = { files, commits, releases, configVersions };
    this.pulls.knownSteps = undefined;
    this.#isCurrent = false;
  }

  listDashboards(): Promise<Issue[]> {
    return listDashboards(this.#api);
  }

  lookUp(refs: Ref[]): Promise<Map<Ref, Issue | Unknown>> {
    return this.#mirror.lookUp(refs);
  }

  isTrusted(account: string, trustedBots: readonly string[], life?: 'lasting'): Promise<boolean> {
    return this.#accounts.isTrusted(account, trustedBots, life);
  }

  speaksForSignalbox(account: string): Promise<boolean> {
    return this.#accounts.speaksForSignalbox(account);
  }

  async readHistories(issues: Issue[]): Promise<Map<Ref, History>> {
    const histories = await this.#histories.read(issues);
    for (const [ref, history] of histories) this.activity.known.histories?.set(ref, history);
    return histories;
  }

  readRevisions(refs: Ref[]): Promise<Map<Ref, string[]>> {
    return readRevisions(this.#api, refs);
  }

  readLabelsAsGiven(ref: Ref): Promise<string[]> {
    return labelsAsGiven(this.#api, ref);
  }

  readComments(pull: number): Promise<Comment[]> {
    return this.#histories.readComments(pull);
  }

  async readPullStates(pulls: Pull[]): Promise<Map<number, PullState>> {
    const states = new Map<number, PullState>();
    for (const [pull, { comments, reviewSteps, head }] of await listPullStates(this.#api, pulls)) {
      this.pulls.knownSteps?.set(pull.number, reviewSteps);
      if (head) this.activity.known.checks?.set(pull.head, head.results);
      states.set(pull.number, {
        comments: await this.#histories.readComments(pull.number, comments),
        ci: head && this.checks.summarise(pull.head, head.runs, head.statuses),
      });
    }
    return states;
  }

  hasDeletedComment(pull: number): Promise<boolean> {
    return this.#histories.hasDeletedComment(pull);
  }

  hasReacted(commentId: number): Promise<boolean> {
    return this.#histories.hasReacted(commentId);
  }

  traceReplacements(issues: Issue[]): Promise<Map<Ref, Replacements>> {
    return this.#histories.traceReplacements(issues);
  }

  readPullDetails(pulls: Issue[]): Promise<Map<Ref, PullDetails>> {
    return this.#pullDetails.read(pulls);
  }

  readSpentHeads(issues: Issue[]): Promise<Map<Ref, string[]>> {
    return this.#spentHeads.read(issues);
  }

  traceMoves(missing: Ref[]): Promise<Map<Ref, Ref>> {
    return this.#moves.trace(missing);
  }

  async apply(effect: Effect): Promise<void> {
    this.#outdate();
    // A link leaves `updated_at` alone, so no listing would show the change.
    if ('to' in effect) this.#mirror.invalidate([localRef(effect.number), effect.to]);
    if (effect.kind === 'close' || effect.kind === 'reopen' || effect.kind === 'set_field')
      this.#mirror.invalidate([localRef(effect.number)]);
    if (effect.kind === 'create_label' || effect.kind === 'update_label') this.#labels = undefined;
    if (effect.kind === 'create_branch') this.pulls.forgetBranches();
    if (effect.kind === 'publish_check') await this.checks.publish(effect);
    else if (effect.kind !== 'update_ledger') await applyEffect(this.#api, this.#comments, effect);
  }

  /** Any issue's links may name another repository, so all of them go. */
  #forgetOtherRepositories(): void {
    this.#mirror.invalidate('all');
    this.#histories.replacements = new WeakMap();
    this.#moves.forget('all');
    this.#api.isOutdated = false;
  }
}
