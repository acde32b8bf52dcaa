import { likelyMeant, slug } from '../../../lib/text/words.ts';
import { type Category, KINDS, STATUS, type State, type StatedMeaning, showMeaning } from './categories.ts';
import { type Inference, labelReader } from './infer.ts';
import { splitName } from './name.ts';
import type { LabelConfig } from './settings.ts';
import type { Spelling, Spellings } from './spellings.ts';

/** What one label means, before it is set beside the others of its category. */
export interface Meaning extends Pick<Inference, 'isWeak' | 'state' | 'family'> {
  /** Absent for a label that only gives a state, such as `epic`. */
  category?: Category;
  /** Absent for a mistake: a value that a closed list lacks, or a slip of the finger. */
  value?: string;
  /** The value is the repository's own, and none of the category's. */
  isOwn?: boolean;
  /** The place on the scale, which can be finer than the value: `P4` comes after `P3`. */
  grade?: number;
  /** Present where the configuration's own spellings give the meaning. */
  spelling?: Spelling;
  /** The configuration names this very label. */
  isStated?: boolean;
}

const STATES_OF_VALUES: Record<string, State> = {
  [STATUS.ready]: 'ready',
  [STATUS.blocked]: 'blocked',
  [STATUS.inProgress]: 'in-progress',
  [STATUS.readyReview]: 'in-review',
};

export function statedFrom(meaning: Meaning | undefined): StatedMeaning {
  const { category, value, isOwn, state } = meaning ?? {};
  return { category: category?.name, value: isOwn ? undefined : value, state };
}

/** The configuration's word on a label comes first, then the categories' spellings, then the label's own words. */
export function meaningReader(
  config: LabelConfig,
  spellings: Spellings,
  labels: readonly string[],
): (label: string) => Meaning | undefined {
  const infer = config.infersLabels ? labelReader(labels) : undefined;
  return (label) => {
    const spelling = spellings.read(label);
    const found = infer ? combine(label, spelling, infer(label), spellings) : spelled(spelling, undefined);
    const stated = config.labelMeanings.get(label.toLowerCase());
    // What `init` wrote down is the reading itself, and keeps its finer points.
    if (!stated || showMeaning(stated) === showMeaning(statedFrom(found))) return found;
    return fromStated(label, stated, spellings);
  };
}

function stateOf(category: Category | undefined, value: string | undefined): State | undefined {
  return category?.name === 'status' && value ? STATES_OF_VALUES[value] : undefined;
}

function ownValue(label: string): string {
  const { rest, words } = splitName(label);
  const written = /(?:[:/]|\s-\s)\s*([^:]+)$/.exec(label)?.[1];
  return written && /^[\w .+/-]+$/.test(written) ? slug(written) : (rest.length > 0 ? rest : words).join('-');
}

function spelled(spelling: Spelling | undefined, inference: Inference | undefined): Meaning | undefined {
  if (!spelling) return undefined;
  const { category, value, lead } = spelling;
  const agrees = inference?.category === category.name && inference.value === value;
  return {
    category,
    value,
    grade: agrees ? inference.grade : undefined,
    state: stateOf(category, value) ?? (category.name === 'status' ? inference?.state : undefined),
    family: inference?.family ?? slug(lead),
    spelling,
  };
}

function combine(
  label: string,
  spelling: Spelling | undefined,
  inference: Inference | undefined,
  spellings: Spellings,
): Meaning | undefined {
  if (spelling?.value !== undefined) return spelled(spelling, inference);
  const inferred = inference?.category && spellings.categoryCalled(inference.category);
  const { grade, isWeak, state, family = slug(spelling?.lead ?? '') } = inference ?? {};
  const value = inference?.value;
  if (inferred && value && inferred.values.includes(value) && (spelling?.category ?? inferred) === inferred)
    return { category: inferred, value, grade, isWeak, state, family };

  // After a hyphen, only a value that is understood shows a prefix: `priority-queue` and `size-limit` have none.
  const isMarked = spelling && (spelling.category.multiple || !/^[\w]+[.-]$/.test(spelling.lead));
  const category = isMarked ? spelling.category : inferred;
  if (!category) return bareComponent(label, spellings) ?? (state && { state, family });
  if (category.isClosed) return isMarked ? { category, state, family } : state && { state, family };
  const own = spelling ? slug(spelling.written) : ownValue(label);
  const isSlip = isMarked && category.name !== 'component' && !state && likelyMeant(own, category.values);
  if (isSlip) return { category, family };
  return { category, value: own, isOwn: !category.values.includes(own), state, family };
}

/** `frontend` needs no prefix to name that component. */
function bareComponent(label: string, spellings: Spellings): Meaning | undefined {
  const category = spellings.categoryCalled('component');
  const value = category && spellings.valueCalled(category, label);
  return value ? { category, value, family: '' } : undefined;
}

function fromStated(label: string, stated: StatedMeaning, spellings: Spellings): Meaning | undefined {
  const { state } = stated;
  const name = stated.category ?? (state && !KINDS.includes(state) ? 'status' : undefined);
  const category = name === undefined ? undefined : spellings.categoryCalled(name);
  const family = splitName(label).prefix.join(' ');
  if (!category) return state && { state, family };
  const value = stated.value ?? ownValue(label);
  const isOwn = stated.value === undefined || !category.values.includes(value);
  return { category, value, isOwn, state: state ?? stateOf(category, stated.value), family, isStated: true };
}
