import { STATUS } from '../config/config.ts';
import type { Backlog } from './backlog.ts';
import { countWaiters } from './count-waiters.ts';
import type { Issue } from './issue.ts';
import type { Ref } from './ref.ts';
import type { LabelReading, Taxonomy } from './taxonomy.ts';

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

/** What an issue's own labels say. Issues with the same labels share one. */
interface Traits extends Pick<Weight, 'priority' | 'effort' | 'days' | 'assumed' | 'needsInvestigation'> {
  level: number;
}

export class Ranking {
  readonly #backlog: Backlog;
  readonly #priorities: string[];
  readonly #donors = new Map<Ref, { ref: Ref; level: number }>();
  readonly #traits = new Map<LabelReading, Traits>();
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
    // Each comparison then reads one small object, which counts when thousands are sorted.
    const places = issues.map((issue) => {
      const weight = this.weigh(issue);
      const tier = this.level(weight.inheritedPriority) * 2 + Number(weight.isTopThroughEpic);
      return {
        weight,
        tier,
        days: weight.days,
        unblocks: weight.unblocks,
        age: issue.createdAt,
        number: issue.number,
      };
    });
    return places
      .sort(
        (a, b) =>
          a.tier - b.tier ||
          a.days - b.days ||
          b.unblocks - a.unblocks ||
          a.age - b.age ||
          a.number - b.number,
      )
      .map(({ weight }) => weight);
  }

  ready(): Weight[] {
    return this.order(this.#backlog.open.filter((issue) => this.#backlog.standingOf(issue) === 'ready'));
  }

  /** Zero is the highest. */
  level(priority: string): number {
    return this.#priorities.indexOf(priority);
  }

  inheritedPriorityOf(issue: Issue): string {
    const { level } = this.#traitsOf(issue);
    return this.#priorities[Math.min(level, this.#donors.get(issue.ref)?.level ?? level)] ?? '';
  }

  weigh(issue: Issue): Weight {
    const known = this.#weights.get(issue);
    if (known) return known;
    const { level, priority, effort, days, assumed, needsInvestigation } = this.#traitsOf(issue);
    const donor = this.#donors.get(issue.ref);
    const inheritedPriority = this.#priorities[Math.min(level, donor?.level ?? level)] ?? '';
    const inheritedFrom = inheritedPriority === priority ? undefined : donor?.ref;
    const weight = {
      issue,
      priority,
      effort,
      days,
      assumed,
      needsInvestigation,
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

  #traitsOf(issue: Issue): Traits {
    const reading = this.#backlog.labelsOf(issue);
    const traits = this.#traits.get(reading) ?? traitsIn(reading, this.#backlog.taxonomy);
    this.#traits.set(reading, traits);
    return traits;
  }

  /** Highest first and work before parents, so the first donor to reach an issue is the best, and the last. */
  #passPrioritiesDown(): void {
    const backlog = this.#backlog;
    // An epic that nobody has prioritised says nothing about its children.
    const isSilent = (issue: Issue): boolean =>
      this.#isParent(issue.ref) && this.#traitsOf(issue).assumed.includes('priority');
    const donors = backlog.open
      .filter((issue) => backlog.waitsOn(issue.ref).length > 0 && !isSilent(issue))
      .map((issue) => ({
        ref: issue.ref,
        level: this.#traitsOf(issue).level,
        isParent: this.#isParent(issue.ref),
      }))
      .sort((a, b) => a.level - b.level || Number(a.isParent) - Number(b.isParent));
    for (const donor of donors) {
      const stack = [donor.ref];
      for (let ref = stack.pop(); ref; ref = stack.pop()) {
        for (const target of backlog.waitsOn(ref)) {
          if (this.#donors.has(target)) continue;
          this.#donors.set(target, donor);
          stack.push(target);
        }
      }
    }
  }
}

function traitsIn({ values }: LabelReading, taxonomy: Taxonomy): Traits {
  const valuesOf = (category: string): string[] => values.get(category) ?? [];
  const daysOf = (each: string): number => taxonomy.config.effortDays.get(each) ?? 0;
  const priorities = taxonomy.category('priority').values;
  const priority = priorities.find((each) => valuesOf('priority').includes(each)) ?? middleOf(priorities);
  const [effort = middleOf(taxonomy.category('effort').values)] = valuesOf('effort').toSorted(
    (a, b) => daysOf(b) - daysOf(a),
  );
  return {
    level: priorities.indexOf(priority),
    priority,
    effort,
    days: daysOf(effort),
    assumed: ['priority', 'effort'].filter((category) => valuesOf(category).length === 0),
    needsInvestigation: valuesOf('status').includes(STATUS.needsInvestigation),
  };
}

function middleOf(values: string[]): string {
  return values.includes('medium') ? 'medium' : (values[Math.floor(values.length / 2)] ?? '');
}
