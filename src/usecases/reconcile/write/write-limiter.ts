import type { Effect } from '../../../core/effects/effects.ts';
import { localRef, type Ref } from '../../../core/tracker/ref.ts';
import { RemoteError } from '../../../lib/errors.ts';
import type { Budget } from '../../ports/ports.ts';
import type { Trigger } from '../../ports/trigger.ts';
import type { Executor } from './executor.ts';

/** For a dry run, and for one agent's own change. */
export const UNLIMITED: Budget = { shortUntil: () => undefined };

/** An event that reaches further is bulk work from there on. */
const MAX_PROMPT_ISSUES = 10;
/** About a minute's writes. The others stay unread until their turn. */
const RESUMED_AT_ONCE = 50;

/** One pass's share of the write budget: what it writes now, and what it leaves to a later pass. */
export class WriteLimiter {
  /** The issues that an earlier pass postponed, and that this one takes up. */
  readonly resumed: Ref[];
  readonly #isSweep: boolean;
  readonly #budget: Budget;
  readonly #executor: Executor;
  readonly #waiting: Set<Ref>;
  readonly #named: Set<Ref>;
  readonly #prompt = new Set<Ref>();
  readonly #postponed = new Set<Ref>();
  #isCutShort = false;

  constructor(budget: Budget, executor: Executor, cause: Trigger) {
    this.#budget = budget;
    this.#executor = executor;
    this.#waiting = new Set(cause.postponed);
    this.#named = new Set(cause.named);
    const hasRoom = this.#waiting.size > 0 && budget.shortUntil('bulk') === undefined;
    this.resumed = hasRoom ? [...this.#waiting].slice(0, RESUMED_AT_ONCE) : [];
    this.#isSweep = cause.isSweep;
  }

  hasPostponed(number: number): boolean {
    return this.#postponed.has(localRef(number));
  }

  /** What a later pass has to take up. Undefined if there is nothing, not even a label to define. */
  leftAfter(decided: ReadonlySet<Ref>): Ref[] | undefined {
    const unread = [...this.#waiting].filter((ref) => !decided.has(ref));
    return this.#isCutShort || unread.length > 0 ? [...this.#postponed, ...unread] : undefined;
  }

  /** Writes as far as the budget goes, and returns what took effect. */
  async write<Kind extends Effect>(effects: readonly Kind[]): Promise<Kind[]> {
    const steps = stepsOf(effects);
    // What the event names has the first call on the prompt share.
    const named = steps.filter(({ ref }) => ref && this.#named.has(ref));
    for (const { ref } of [...named, ...(this.#isSweep ? [] : steps)]) {
      const isNews = ref && (this.#named.has(ref) || !this.#waiting.has(ref));
      if (isNews && this.#prompt.size < MAX_PROMPT_ISSUES) this.#prompt.add(ref);
    }

    const done: Kind[] = [];
    for (const { ref, effects: step } of steps) {
      const written = await this.#writeStep(ref, step);
      done.push(...(written ?? []));
      this.#isCutShort ||= !written;
      if (!written && ref) this.#postponed.add(ref);
    }
    return done;
  }

  async #writeStep<Kind extends Effect>(ref: Ref | undefined, step: Kind[]): Promise<Kind[] | undefined> {
    const urgency = ref && this.#prompt.has(ref) ? 'prompt' : 'bulk';
    if ((ref && this.#postponed.has(ref)) || this.#budget.shortUntil(urgency) !== undefined) return undefined;
    try {
      return await this.#executor.write(step);
    } catch (error) {
      // Others spend from the same budget unseen. Failing the pass would mean reading it all again.
      const isLimit = error instanceof RemoteError && error.retryInMs !== undefined;
      if (isLimit && this.#budget.shortUntil(urgency) !== undefined) return undefined;
      throw error;
    }
  }
}

/** An issue's labels and comments are written together. Links can be fifty, and each stands alone. */
function stepsOf<Kind extends Effect>(effects: readonly Kind[]): { ref: Ref | undefined; effects: Kind[] }[] {
  const steps: { ref: Ref | undefined; effects: Kind[] }[] = [];
  for (const effect of effects) {
    const ref = 'number' in effect ? localRef(effect.number) : undefined;
    const last = steps.at(-1);
    if (ref && last?.ref === ref && !('link' in effect)) last.effects.push(effect);
    else steps.push({ ref, effects: [effect] });
  }
  return steps;
}
