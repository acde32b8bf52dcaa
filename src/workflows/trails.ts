import type { Issue, Snapshot } from '../backlog/issue.ts';
import { localRef, type Ref } from '../backlog/ref.ts';
import { append } from '../collections.ts';
import type { Config } from '../config/config.ts';
import { TrailNames } from '../trail/names.ts';
import { type Branch, issuesOf, type Pull, statementsOf } from '../trail/pull.ts';
import type { Trail } from '../trail/trail.ts';
import type { Tracker } from './ports.ts';

/** Ties a repository's branches and pull requests to its issues. */
export class Trails {
  readonly names: TrailNames;
  readonly pulls: Pull[];
  readonly #tracker: Tracker;
  readonly #config: Config;
  readonly #branches = new Map<Ref, Branch[]>();
  readonly #pulls = new Map<Ref, Pull[]>();

  static async read(tracker: Tracker, config: Config): Promise<Trails> {
    return new Trails(tracker, config, await tracker.pulls.list(), await tracker.pulls.listBranches());
  }

  private constructor(tracker: Tracker, config: Config, pulls: Pull[], branches: Branch[]) {
    this.names = new TrailNames(config.trail);
    this.pulls = pulls.toSorted((a, b) => a.number - b.number);
    this.#tracker = tracker;
    this.#config = config;
    for (const branch of branches) this.add(branch);
    for (const pull of this.pulls) for (const ref of this.issuesOf(pull)) append(this.#pulls, ref, pull);
  }

  add(branch: Branch): void {
    const ref = this.issueOfBranch(branch.name);
    if (ref) append(this.#branches, ref, branch);
  }

  issueOfBranch(name: string): Ref | undefined {
    const number = this.names.issueOfBranch(name);
    return number ? localRef(number) : undefined;
  }

  branchesOf(ref: Ref): Branch[] {
    return this.#branches.get(ref) ?? [];
  }

  issuesOf(pull: Pull): Ref[] {
    return issuesOf(pull, this.#tracker.home, this.names);
  }

  async pullsOf(ref: Ref): Promise<Trail['pulls']> {
    const pulls: Trail['pulls'] = [];
    for (const pull of this.#pulls.get(ref) ?? []) {
      const closes = statementsOf(pull, this.#tracker.home).closes.includes(ref);
      if (await this.#speaksFor(pull, ref)) pulls.push({ pull, closes });
    }
    return pulls;
  }

  async trailOf({ ref }: Issue, snapshot: Snapshot): Promise<Trail> {
    const pulls = await this.pullsOf(ref);
    const branches = this.branchesOf(ref).toSorted((a, b) => (a.name < b.name ? -1 : 1));
    const path = snapshot.specs.get(ref)?.path;
    return { spec: path ? { path } : await this.#specOnBranch(ref, branches), branches, pulls };
  }

  /** Anyone can write "Closes #5", also after the merge. That must not take an issue out of the ranking. */
  async #speaksFor(pull: Pull, ref: Ref): Promise<boolean> {
    if (pull.state === 'merged' && this.issueOfBranch(pull.branch) === ref) return true;
    if (!pull.isFork && pull.author.endsWith('[bot]')) return true;
    return this.#tracker.isTrusted(pull.author, this.#config.trustedBots);
  }

  async #specOnBranch(ref: Ref, [branch]: Branch[]): Promise<Trail['spec']> {
    if (!branch) return undefined;
    const paths = await this.#tracker.code.listFolder(this.names.specFolder, branch.head);
    const path = paths.find((each) => localRef(this.names.issueOfSpec(each) ?? 0) === ref);
    return path ? { path, branch: branch.name } : undefined;
  }
}
