import { STATUS } from '../config/config.ts';
import type { Backlog } from './backlog.ts';
import { countWaiters } from './count-waiters.ts';
import type { Issue } from './issue.ts';
import type { Ref } from './ref.ts';

/** What the order is made from, for one open issue. */
export interface Weight {
  issue: Issue;
  /** Its own priority and effort; the middle value where a label is missing. */
  priority: string;
  effort: string;
  days: number;
  /** Which of the two have no label. */
  assumed: string[];
  needsInvestigation: boolean;
  inheritedPriority: string;
  /** The waiting issue that raised the priority. */
  inheritedFrom: Ref | undefined;
  /** It has the top priority only from a parent's label: no work of that priority waits on it. */
  isTopThroughEpic: boolean;
  /** Open issues that wait on it, however far down. Parents are passed through and not counted. */
  unblocks: number;
}

export class Ranking {
  readonly #backlog: Backlog;
  readonly #priorities: string[];
  readonly #donors = new Map<Ref, Issue>();
  readonly #waiterCounts: Map<Ref, number>;
  readonly #weights = new Map<Issue, Weight>();

  constructor(backlog: Backlog) {
    this.#backlog = backlog;
    this.#priorities = backlog.taxonomy.category('priority').values;
    this.#waiterCounts = countWaiters(backlog);
    this.#passPrioritiesDown();
  }

  /**
   * Inherited priority, then less effort, then more work unblocked, then older.
   * One critical epic can make a hundred issues critical, so those that are critical only that way
   * come after critical work and its blockers.
   */
  order(issues: readonly Issue[]): Weight[] {
    return issues
      .map((issue) => this.weigh(issue))
      .sort(
        (a, b) =>
          this.level(a.inheritedPriority) - this.level(b.inheritedPriority) ||
          Number(a.isTopThroughEpic) - Number(b.isTopThroughEpic) ||
          a.days - b.days ||
          b.unblocks - a.unblocks ||
          a.issue.createdAt - b.issue.createdAt ||
          a.issue.number - b.issue.number,
      );
  }

  ready(): Weight[] {
    return this.order(this.#backlog.open.filter((issue) => this.#backlog.standingOf(issue) === 'ready'));
  }

  /** Zero is the highest. */
  level(priority: string): number {
    return this.#priorities.indexOf(priority);
  }

  inheritedPriorityOf(issue: Issue): string {
    return (
      this.#priorities[Math.min(this.#levelOf(issue), this.#levelOf(this.#donors.get(issue.ref) ?? issue))] ??
      ''
    );
  }

  weigh(issue: Issue): Weight {
    const known = this.#weights.get(issue);
    if (known) return known;
    const { effortDays } = this.#backlog.taxonomy.config;
    const daysOf = (effort: string): number => effortDays.get(effort) ?? 0;
    const [effort = middleOf(this.#backlog.taxonomy.category('effort').values)] = this.#valuesOf(
      issue,
      'effort',
    ).toSorted((a, b) => daysOf(b) - daysOf(a));
    const priority = this.#priorities[this.#levelOf(issue)] ?? '';
    const inheritedPriority = this.inheritedPriorityOf(issue);
    const donor = this.#donors.get(issue.ref);
    const inheritedFrom = inheritedPriority === priority ? undefined : donor?.ref;
    const weight = {
      issue,
      priority,
      effort,
      days: daysOf(effort),
      assumed: ['priority', 'effort'].filter((category) => this.#valuesOf(issue, category).length === 0),
      needsInvestigation: this.#backlog.hasStatus(issue, STATUS.needsInvestigation),
      inheritedPriority,
      inheritedFrom,
      isTopThroughEpic:
        inheritedFrom !== undefined && this.level(inheritedPriority) === 0 && this.#isParent(inheritedFrom),
      unblocks: this.#waiterCounts.get(issue.ref) ?? 0,
    };
    this.#weights.set(issue, weight);
    return weight;
  }

  #isParent(ref: Ref): boolean {
    return this.#backlog.family.childrenOf(ref).length > 0;
  }

  #valuesOf(issue: Issue, category: string): string[] {
    return this.#backlog.labelsOf(issue).values.get(category) ?? [];
  }

  #levelOf(issue: Issue): number {
    const values = this.#valuesOf(issue, 'priority');
    if (values.length === 0) return this.level(middleOf(this.#priorities));
    return this.#priorities.findIndex((priority) => values.includes(priority));
  }

  /** Highest first and work before parents, so the first donor to reach an issue is the best, and the last. */
  #passPrioritiesDown(): void {
    const backlog = this.#backlog;
    // An epic that nobody has prioritised says nothing about its children.
    const isSilent = (issue: Issue): boolean =>
      this.#isParent(issue.ref) && this.#valuesOf(issue, 'priority').length === 0;
    const donors = backlog.open
      .filter((issue) => backlog.waitsOn(issue.ref).length > 0 && !isSilent(issue))
      .map((issue) => ({ issue, level: this.#levelOf(issue), isParent: this.#isParent(issue.ref) }))
      .sort((a, b) => a.level - b.level || Number(a.isParent) - Number(b.isParent));
    for (const { issue } of donors) {
      const stack = [issue.ref];
      for (let ref = stack.pop(); ref; ref = stack.pop()) {
        for (const target of backlog.waitsOn(ref)) {
          if (this.#donors.has(target)) continue;
          this.#donors.set(target, issue);
          stack.push(target);
        }
      }
    }
  }
}

function middleOf(values: string[]): string {
  return values.includes('medium') ? 'medium' : (values[Math.floor(values.length / 2)] ?? '');
}
