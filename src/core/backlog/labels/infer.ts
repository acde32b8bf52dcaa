import { append } from '../../../lib/collections.ts';
import { wordSet } from '../../../lib/text/words.ts';
import { KINDS, STATUS, type State } from './categories.ts';
import { type LabelName, splitName } from './name.ts';
import { effortDays, effortSize, priorityCode, priorityGrade, priorityLevel } from './scales.ts';
import { stateIn } from './states.ts';
import { type Subject, subjectOf, type Topic } from './topics.ts';

/** What a label means by its words and by the labels that share its prefix. */
export interface Inference {
  category?: 'priority' | 'effort' | 'status' | 'component';
  /** One of the default values. Absent for a value of the repository's own. */
  value?: string;
  /** The place on the category's scale: a priority's grade, or days of effort. */
  grade?: number;
  /** A severity, which stands for a priority only where the issue has none. */
  isWeak?: boolean;
  state?: State;
  /** The same for all labels of one scale. */
  family: string;
}

/** What the labels with one prefix show together. */
interface Siblings {
  topic: Topic | undefined;
  top: number | undefined;
}

const NO_SIBLINGS: Siblings = { topic: undefined, top: undefined };
const MAX_PREFIX_WORDS = 3;
/** `design: done` speaks of one step of the work, and not of the issue. */
const STEPS = wordSet(
  'design docs doc documentation review qa test tests testing spec backport cla ci security ux research plan translation vote',
);
/** Turn the next word round, or make a phrase of it, so they are never a prefix. */
const NO_PREFIX = wordSet(
  'not non no un never almost nearly partially possibly possible potential maybe likely needs need was child sub has too',
);

/** Reads any label in the light of all that a repository has. */
export function labelReader(labels: readonly string[]): (label: string) => Inference | undefined {
  const families = new Map<string, Subject[]>();
  for (const label of labels) {
    const name = splitName(label);
    const subject = subjectOf(name);
    append(families, familyOf(name, subject), subject);
  }
  const siblings = new Map([...families].map(([family, members]) => [family, siblingsIn(family, members)]));
  return (label) => {
    const name = splitName(label);
    const subject = subjectOf(name);
    const family = familyOf(name, subject);
    const found = infer(name, subject, siblings.get(family) ?? NO_SIBLINGS);
    return found && { ...found, family };
  };
}

function familyOf({ prefix, words }: LabelName, subject: Subject): string {
  if (subject.topic) return words.filter((word) => !subject.words.includes(word)).join(' ');
  return priorityCode(words) === undefined ? prefix.filter((word) => !/^\d+$/.test(word)).join(' ') : 'p';
}

/** `E-medium` is an effort beside `E-easy` and `E-hard`, and `P-medium` a priority beside `P-high`. */
function siblingsIn(family: string, members: Subject[]): Siblings {
  const count = (reads: (words: string[]) => unknown): number =>
    members.filter(({ words }) => reads(words) !== undefined).length;
  const numbers = members.flatMap(({ words }) =>
    words.length === 1 && /^\d+$/.test(words[0] ?? '') ? Number(words[0]) : [],
  );
  const highest = Math.max(...numbers);
  const isRating = numbers.includes(4) ? highest <= 10 : highest === 3 && numbers.length === 3;
  const top = isRating ? highest : undefined;
  const isPoints =
    !isRating && numbers.length >= 3 && numbers.every((each) => [1, 2, 3, 5, 8, 13, 21].includes(each));

  const efforts =
    count((words) => (words.length === 1 ? effortDays(words, true) : undefined)) - numbers.length;
  const priorities =
    count((words) => (words.length === 1 ? priorityGrade(words, true) : undefined)) - numbers.length;
  const states = count((words) => stateIn(words));
  // Labels with no prefix have only that in common, so they vouch for nothing but bare points.
  if (family === '') return { topic: isPoints ? 'effort' : undefined, top };
  const isMost = (amount: number): boolean => amount >= 2 && amount * 3 >= members.length;
  if (isMost(efforts) && efforts > priorities) return { topic: 'effort', top };
  const hasLevel = count((words) => priorityGrade(words, false)) > 0;
  if (isMost(priorities) && hasLevel) return { topic: 'priority', top };
  return { topic: isMost(states) && states >= 3 ? 'status' : undefined, top };
}

type Found = Omit<Inference, 'family'>;

function infer(name: LabelName, { topic, words, isMarked }: Subject, siblings: Siblings): Found | undefined {
  switch (topic) {
    case 'component':
      return isMarked ? { category: 'component' } : asState(name);
    case 'priority':
      // `priority` alone marks the issues that have it.
      if (words.length === 0) return priority(1);
      return (
        priority(priorityGrade(words, true)) ??
        (isMarked ? { category: 'priority', state: stateIn(words) } : undefined)
      );
    case 'severity': {
      const found = priority(priorityGrade(words, true));
      return found && { ...found, isWeak: true };
    }
    case 'effort':
      return (
        effort(effortDays(words, true, siblings.top)) ??
        (isMarked && /^(?:effort|size|estimate)$/.test(name.prefix.join())
          ? { category: 'effort' }
          : undefined)
      );
    case 'status':
      return asStatus(name, words, isMarked);
    case 'type': {
      const state = stateIn(words, 'type');
      return state && { state };
    }
    case 'measure':
      return undefined;
    case undefined:
      return withoutTopic(name, siblings);
  }
}

function asStatus(name: LabelName, words: string[], isMarked: boolean): Found | undefined {
  const [topicWord] = name.words;
  const state = stateIn(words, 'status') ?? (isMarked ? stateIn(name.head, 'status') : undefined);
  // `triage: done` says that the triage is done.
  if (topicWord === 'triage' && isMarked) return state && state !== 'done' ? { state } : undefined;
  if (isMarked && /^(?:closed|resolution|conclusion)$/.test(topicWord ?? ''))
    return { state: state === 'done' ? state : 'dropped' };
  if (state && (isMarked || topicWord === 'status')) return status(state, words);
  if (!isMarked) return asState(name);
  return status(undefined, words);
}

function withoutTopic(name: LabelName, siblings: Siblings): Found | undefined {
  const { prefix, rest, words } = name;
  // Prow puts these on pull requests.
  if (prefix.join(' ') === 'do not merge') return undefined;
  const code = priorityCode(words) === undefined ? undefined : priorityGrade(words, false);
  if (code !== undefined) return priority(code);
  const isNamed = rest.length <= 2;
  if (siblings.topic === 'priority' && isNamed) {
    const found = priority(priorityGrade(rest, true));
    if (found) return found;
  }
  const isNumber = /^\d+$/.test(rest.join(' '));
  // `E` and `D` are the letters that projects give to effort and difficulty.
  const isEffort =
    (siblings.topic === 'effort' && (prefix.length > 0 || isNumber)) ||
    (/^[ed]$/.test(prefix[0] ?? '') && rest.join() === 'medium');
  const isBareSize = /^[sml]$/.test(words.join(' '));
  const sized =
    (isEffort && isNamed) || isBareSize ? effort(effortDays(rest, true, siblings.top)) : undefined;
  if (sized) return sized;
  if (siblings.topic === 'status')
    return asState(name, 'status') ?? (prefix.join().length > 1 ? status(undefined, rest) : undefined);
  for (const value of [words, afterPrefix(name)]) {
    const found = priority(priorityGrade(value, false)) ?? effort(effortDays(value, false));
    if (found) return found;
  }
  return asState(name);
}

/** What follows a prefix. Where no separator shows one, the first word may be it. */
function afterPrefix({ prefix, rest, words }: LabelName): string[] {
  if (prefix.length > 0) return prefix.length <= MAX_PREFIX_WORDS ? rest : [];
  return NO_PREFIX.has(words[0] ?? '') ? [] : words.slice(1);
}

function asState(name: LabelName, topic?: 'status'): Found | undefined {
  const { prefix, words } = name;
  // `blocked: upstream` gives the state first and its cause after. `epic: checkout` only names an issue's epic.
  const leading = stateIn(prefix);
  const isLeading = leading === 'blocked' || leading === 'deferred' || leading === 'dropped';
  const whole = isLeading ? leading : stateIn(words);
  if (whole) return status(whole, words);

  const value = afterPrefix(name);
  const state =
    stateIn(value, topic) ?? (prefix.length > 0 && value.length > 0 ? stateIn(name.head, topic) : undefined);
  if (!state || (!topic && STEPS.has(prefix.join(' ')))) return undefined;
  // Without a separator, one word is too often the end of a phrase: `auto complete`, `error tracking`.
  const isPhrase =
    prefix.length === 0 && value.length === 1 && !/^(?:blocked|wontfix|wip)$/.test(value.join());
  if (isPhrase) return undefined;
  // `upstream blocked` has a cause too, and `docs needs review` is not the issue's own status.
  return prefix.length > 0 ? status(state, value) : { ...status(state, words), value: undefined };
}

const STATUS_VALUES: Partial<Record<State, string>> = {
  ready: STATUS.ready,
  'in-progress': STATUS.inProgress,
  'in-review': STATUS.readyReview,
};

function status(state: State | undefined, words: string[]): Found {
  if (KINDS.includes(state)) return { state };
  const text = words.join(' ');
  // With a cause, `blocked` is a person's own label, and never the one that follows the graph.
  const plain = state === 'blocked' && words.length === 1 ? STATUS.blocked : undefined;
  const investigation = /^(?:needs investigation|investigation needed)$/.test(text)
    ? STATUS.needsInvestigation
    : undefined;
  return { category: 'status', state, value: plain ?? investigation ?? (state && STATUS_VALUES[state]) };
}

function priority(grade: number | undefined): Found | undefined {
  return grade === undefined ? undefined : { category: 'priority', value: priorityLevel(grade), grade };
}

function effort(days: number | undefined): Found | undefined {
  return days === undefined ? undefined : { category: 'effort', value: effortSize(days), grade: days };
}
