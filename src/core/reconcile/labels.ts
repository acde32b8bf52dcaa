import { unique } from '../../lib/collections.ts';
import type { Category } from '../backlog/labels/categories.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import { commentsMarked, type History, isLabelEvent, isPerson, type LabelEvent } from '../tracker/history.ts';
import type { Situation } from './situation.ts';

/**
 * The values that an issue should have in a category other than status.
 * The issue form supplies them until a person decides otherwise, and then the newest wins.
 */
export function decideValues(
  taxonomy: Taxonomy,
  category: Category,
  history: History,
  answers: string[],
): string[] {
  const events = history.events
    .filter(isLabelEvent)
    .map((event) => ({ ...event, value: taxonomy.valueIn(category, event.label) }))
    .filter((event): event is LabelEvent & { value: string } => event.value !== undefined);
  const commands = commentsMarked(history, 'answer')
    .flatMap(({ marker }) => marker.changes)
    .filter((change) => change.category === category.name);

  const present = history.labels
    .flatMap((label) => events.findLast((event) => event.label === label) ?? [])
    .filter(({ kind }) => kind === 'labeled');
  const isFromForm = ({ by, value }: (typeof events)[number]): boolean =>
    by === 'signalbox' && !commands.some(({ add }) => add.includes(value));
  const chosen = present.filter((event) => !isFromForm(event));

  if (category.multiple) {
    const wasRemoved = (value: string): boolean =>
      commands.some(({ remove }) => remove.includes(value)) ||
      events.some((event) => event.value === value && event.kind === 'unlabeled' && event.by !== 'signalbox');
    const isOn = (value: string): boolean => present.some((event) => event.value === value);
    return unique([
      ...chosen.map(({ value }) => value),
      ...answers.filter((value) => isOn(value) || !wasRemoved(value)),
    ]);
  }

  const [answer] = answers;
  const isDecided = commands.length > 0 || events.some(({ by }) => isPerson(by));
  // Another workflow may have replaced the answer, and would do so again.
  const wasTried = events.some(({ by, value }) => by === 'workflow' && value === answer);
  if (answer !== undefined && !isDecided && !wasTried) return [answer];

  const candidates = chosen.length > 0 ? chosen : present.filter(({ value }) => value === answer);
  const newest = Math.max(...candidates.map(({ at }) => at));
  return unique(candidates.filter(({ at }) => at === newest).map(({ value }) => value));
}

/** Keeps the spellings that the issue already has, and every label that is not a known value of the category. */
export function withValues(
  situation: Situation,
  labels: string[],
  category: Category,
  values: string[],
): string[] {
  const valueIn = (label: string): string | undefined => situation.backlog.taxonomy.valueIn(category, label);
  const kept = labels.filter(
    (label) => valueIn(label) === undefined || values.some((v) => v === valueIn(label)),
  );
  const lacking = values.filter((value) => !kept.some((label) => valueIn(label) === value));
  return [...kept, ...lacking.flatMap((value) => situation.usable.nameOf(category, value) ?? [])];
}
