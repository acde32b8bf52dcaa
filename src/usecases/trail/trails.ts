import type { Issue, Snapshot } from '../../core/backlog/issue.ts';
import type { Claim } from '../../core/claims/claim.ts';
import type { Config } from '../../core/config/config.ts';
import { isBot } from '../../core/tracker/accounts.ts';
import type { History } from '../../core/tracker/history.ts';
import { isLocal, localRef, type Ref } from '../../core/tracker/ref.ts';
import { type BranchFacts, type BranchName, isTied } from '../../core/trail/branch-name.ts';
import { TrailNames } from '../../core/trail/names.ts';
import { type Branch, factsIn, issuesOf, type Pull, statementsOf, withPulls } from '../../core/trail/pull.ts';
import type { Trail } from '../../core/trail/trail.ts';
import { linksToBranch } from '../../core/trail/wording.ts';
import { append, unique } from '../../lib/collections.ts';
import { together } from '../../lib/together.ts';
import type { Tracker } from '../ports/ports.ts';
import { isContained, type OnUnread } from '../ports/unread.ts';

/** Ties a repository's branches and pull requests to its issues. */
export class Trails {
  readonly names: TrailNames;
  readonly pulls: Pull[];
  readonly #tracker: Tracker;
  readonly #config: Config;
  /** A sweep or a report may take its authors' rights from one list. */
  readonly #life: 'lasting' | undefined;
  /** By the issue that they may be for. */
  readonly #branches = new Map<Ref, Branch[]>();
  readonly #pulls = new Map<Ref, Pull[]>();

  /** A token that may not read pull requests never will, so the issues are kept without them. */
  static async read(tracker: Tracker, config: Config, onUnread: OnUnread, life?: 'lasting'): Promise<Trails> {
    const listed = tracker.pulls.list().catch((error: unknown) => {
      if (!isContained(error) || error.status !== 403) throw error;
      onUnread({ subject: 'the pull requests', error, isSettled: true });
      return [];
    });
    const [pulls, branches] = await together([listed, tracker.pulls.listBranches()]);
    return new Trails(tracker, config, pulls, branches, life);
  }

  private constructor(tracker: Tracker, config: Config, pulls: Pull[], branches: Branch[], life?: 'lasting') {
    this.#life = life;
    this.names = new TrailNames(config.trail);
    this.pulls = pulls.toSorted((a, b) => a.number - b.number);
    this.#tracker = tracker;
    this.#config = config;
    for (const branch of branches) this.add(branch);
    for (const pull of this.pulls) for (const ref of this.candidatesOf(pull)) append(this.#pulls, ref, pull);
  }

  add(branch: Branch): void {
    const ref = this.candidateOf(branch.name);
    if (ref) append(this.#branches, ref, branch);
  }

  /** The issue that has the number in a branch's name. It is worth reading, and no more than that. */
  candidateOf(name: string): Ref | undefined {
    const branch = this.names.readBranch(name);
    return branch && localRef(branch.number);
  }

  /** The issues to read before `issuesOf` can tell. */
  candidatesOf(pull: Pull): Ref[] {
    const closes = statementsOf(pull, this.#tracker.home).closes.filter(isLocal);
    return unique(closes.concat(this.candidateOf(pull.branch) ?? []));
  }

  issuesOf(pull: Pull, snapshot: Snapshot): Ref[] {
    return issuesOf(pull, this.names, snapshot);
  }

  branchOfClaim(claim: Claim, snapshot: Snapshot): Branch | undefined {
    const ref = localRef(claim.number);
    const branches = this.#branches.get(ref) ?? [];
    const isOwn = ({ name }: Branch): boolean => {
      const branch = this.names.readBranch(name);
      const pulls = this.#pulls.get(ref)?.filter((pull) => !pull.isFork && pull.branch === name) ?? [];
      const facts = withPulls({ ...factsIn(snapshot, this.names, ref), claim }, pulls, snapshot.home, ref);
      return branch !== undefined && isTied(branch, facts);
    };
    return branches.find(({ name }) => name === claim.branch) ?? branches.find(isOwn);
  }

  /** By name. With the issue's history, one that Signalbox has listed stays when the title changes or the claim ends. */
  async branchesTiedTo(ref: Ref, snapshot: Snapshot, history?: History): Promise<Branch[]> {
    const { home } = snapshot;
    const posts = history?.events.flatMap((each) =>
      each.kind === 'comment' && each.marker ? each.body : [],
    );
    const tied: Branch[] = [];
    for (const branch of this.#branches.get(ref) ?? []) {
      const pulls: Pull[] = [];
      for (const pull of this.#pulls.get(ref) ?? [])
        if (!pull.isFork && pull.branch === branch.name && (await this.speaksFor(pull, ref)))
          pulls.push(pull);
      const isListed = posts?.some((body) => linksToBranch(body, home, branch.name));
      const facts = withPulls({ ...factsIn(snapshot, this.names, ref), isListed }, pulls, home, ref);
      const name = this.names.readBranch(branch.name);
      if (name && (isTied(name, facts) || (await this.#hasNewSpec(name, branch, facts, snapshot))))
        tied.push(branch);
    }
    return tied.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** `branches` are those that are tied to the issue. */
  async #pullsOf(ref: Ref, snapshot: Snapshot, branches: Branch[]): Promise<Trail['pulls']> {
    const pulls: Trail['pulls'] = [];
    for (const pull of this.#pulls.get(ref) ?? []) {
      const closes = statementsOf(pull, this.#tracker.home).closes.includes(ref);
      const isFromBranch = !pull.isFork && branches.some(({ name }) => name === pull.branch);
      const isOwn = isFromBranch || this.issuesOf(pull, snapshot).includes(ref);
      if (isOwn && (await this.speaksFor(pull, ref))) pulls.push({ pull, closes });
    }
    return pulls;
  }

  /** Before `trailOf` is asked about many issues: one without a spec may have it on its branch. */
  async expect(issues: Issue[], { specs }: Snapshot): Promise<void> {
    const branches = issues.flatMap(({ ref }) => (specs.has(ref) ? [] : (this.#branches.get(ref) ?? [])));
    await this.#tracker.code.expectFolder?.(
      this.names.specFolder,
      branches.map(({ head }) => head),
    );
  }

  async trailOf({ ref }: Issue, snapshot: Snapshot, history?: History): Promise<Trail> {
    const branches = await this.branchesTiedTo(ref, snapshot, history);
    const pulls = await this.#pullsOf(ref, snapshot, branches);
    const path = snapshot.specs.get(ref)?.path;
    return { spec: path ? { path } : await this.#specOnBranch(ref, branches[0]), branches, pulls };
  }

  /** Anyone can write "Closes #5", also after the merge. That must not take an issue out of the ranking. */
  async speaksFor(pull: Pull, ref: Ref): Promise<boolean> {
    const branch = this.names.readBranch(pull.branch);
    if (pull.state === 'merged' && branch && localRef(branch.number) === ref) return true;
    if (!pull.isFork && isBot(pull.author)) return true;
    return this.#tracker.isTrusted(pull.author, this.#config.trustedBots, this.#life);
  }

  /** Whoever wrote the issue's spec on a branch with its number meant that issue. It costs a request, so it comes last. */
  async #hasNewSpec(
    name: BranchName,
    branch: Branch,
    facts: BranchFacts,
    { specs }: Snapshot,
  ): Promise<boolean> {
    const ref = localRef(name.number);
    const wouldSettleIt = !specs.has(ref) && isTied(name, { ...facts, isCorroborated: true });
    return wouldSettleIt && (await this.#specOnBranch(ref, branch)) !== undefined;
  }

  async #specOnBranch(ref: Ref, branch: Branch | undefined): Promise<Trail['spec']> {
    if (!branch) return undefined;
    const paths = await this.#tracker.code.listFolder(this.names.specFolder, branch.head);
    const path = paths.find((each) => localRef(this.names.issueOfSpec(each) ?? 0) === ref);
    return path ? { path, branch: branch.name } : undefined;
  }
}
