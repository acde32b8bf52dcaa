import { type Category, STATUS } from '../backlog/labels/categories.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import {
  commandedValue,
  type History,
  isByBot,
  isLabelEvent,
  isPerson,
  type LabelEvent,
} from '../tracker/history.ts';

/** A label that a bot put back after Signalbox had removed it. It is not removed again. */
export interface LabelConflict {
  label: string;
  bot: string;
}

export interface LabelConflicts {
  /** Without the labels that bots laid over somebody's choice, so that the choice remains. */
  history: History;
  contests: LabelConflict[];
}

/** Finds where other bots are at odds with people, each other or Signalbox, in the exactly-one categories. */
export function findLabelConflicts(
  taxonomy: Taxonomy,
  history: History,
  answers: ReadonlyMap<string, string[]>,
  trustedBots: readonly string[],
): LabelConflicts {
  const found = taxonomy.config.categories
    .filter(({ multiple }) => !multiple)
    .map((category) => rivalryIn(taxonomy, category, history, answers.get(category.name)?.[0], trustedBots));
  const ignored = new Set<unknown>(found.flatMap((each) => each.ignored));
  return {
    history: { ...history, events: history.events.filter((event) => !ignored.has(event)) },
    contests: found.flatMap((each) => each.contests).filter(({ label }) => history.labels.includes(label)),
  };
}

function rivalryIn(
  taxonomy: Taxonomy,
  category: Category,
  history: History,
  answer: string | undefined,
  trustedBots: readonly string[],
): { ignored: LabelEvent[]; contests: LabelConflict[] } {
  const valueSetBy = ({ label }: LabelEvent): string | undefined => taxonomy.valueIn(category, label);
  const events = history.events.filter(isLabelEvent).filter((event) => valueSetBy(event) !== undefined);
  const removalOf = (event: LabelEvent): LabelEvent | undefined =>
    events.slice(events.indexOf(event) + 1).find(({ label }) => label === event.label);
  const isCommanded = (event: LabelEvent): boolean =>
    history.events.some(
      (each) =>
        each.at >= event.at &&
        each.at <= (removalOf(event)?.at ?? each.at) &&
        commandedValue(each, category.name) === valueSetBy(event),
    );
  const isChoice = (event: LabelEvent): boolean =>
    (isPerson(event.by) && !isUnlisted(event)) || isCommanded(event) || valueSetBy(event) === answer;
  const isUnlisted = (event: LabelEvent): boolean =>
    isByBot(event) && !trustedBots.includes(event.account?.toLowerCase() ?? '');
  /** Who took the other label off in favour of this one, if anybody did. */
  const settlementOf = (other: LabelEvent, event: LabelEvent): LabelEvent | undefined => {
    const later = events.slice(events.indexOf(event) + 1);
    const next = later.find(
      ({ kind, label }) => kind === 'labeled' || label === event.label || label === other.label,
    );
    return next?.kind === 'unlabeled' && next.label === other.label ? next : undefined;
  };

  const on = new Map<string, LabelEvent>();
  /** Whose label Signalbox last removed, by label. */
  const corrected = new Map<string, string | undefined>();
  const contests = new Map<string, LabelConflict>();
  const ignored: LabelEvent[] = [];
  for (const event of events) {
    const { label, account = '' } = event;
    if (event.kind === 'unlabeled') {
      if (event.by !== 'other') corrected.set(label, on.get(label)?.account);
      on.delete(label);
      continue;
    }
    const others = [...on.values()].filter((other) => valueSetBy(other) !== valueSetBy(event));
    on.set(label, event);
    if (!isByBot(event) || isCommanded(event) || valueSetBy(event) === answer) continue;
    // A bot that sets another value has changed its mind.
    for (const each of contests.values()) if (each.bot === account) contests.delete(each.label);
    const opposed = others.filter((other) => settlementOf(other, event)?.account !== account);
    if (opposed.length === 0) continue;
    const isPutBack = corrected.get(label) === account;
    if (isPutBack) contests.set(label, { label, bot: account });
    const prevailsOver = (other: LabelEvent): boolean =>
      isChoice(other)
        ? isUnlisted(event) || (isPutBack && other.account !== account)
        : isPutBack && other.by !== 'signalbox' && other.account !== account;
    const isUnsettled = (other: LabelEvent): boolean =>
      (settlementOf(other, event)?.by ?? 'signalbox') === 'signalbox';
    // Anybody's `blocked` is a hold.
    const isHold = category.name === 'status' && valueSetBy(event) === STATUS.blocked;
    if (!isHold && opposed.filter(isUnsettled).some(prevailsOver))
      ignored.push(...[event].concat(removalOf(event) ?? []));
  }
  return { ignored, contests: [...contests.values()] };
}
