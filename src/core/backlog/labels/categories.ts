export interface Category {
  name: string;
  /** In rank order for priority: highest first. */
  values: string[];
  /** Prefixes that stand for the name, as in `area/api`. */
  prefixes: string[];
  /** Other spellings of a value after a prefix. */
  aliases: Map<string, string[]>;
  /** Labels that mean a value with no prefix, such as `P0`. */
  standalone: Map<string, string[]>;
  multiple: boolean;
  required: boolean;
  anyValue: boolean;
  /** The team has listed its values, so any other under the prefix is a mistake. */
  isClosed: boolean;
}

/** What a label can say about whether an issue can be started. All but `ready` keep it out of Ready. */
export const STATES = [
  'dropped',
  'done',
  'question',
  'notice',
  'deferred',
  'epic',
  'blocked',
  'waiting',
  'in-review',
  'in-progress',
  'ready',
] as const;

export type State = (typeof STATES)[number];

/** The states that say what an issue is, and so are no status. */
export const KINDS: readonly (State | undefined)[] = ['epic', 'question', 'notice'];

/** What the configuration says that a label means. With no field, it means nothing. */
export interface StatedMeaning {
  category?: string;
  /** Absent for a value of the repository's own. */
  value?: string;
  state?: State;
}

export const STATUS = {
  needsInvestigation: 'needs-investigation',
  ready: 'ready',
  blocked: 'blocked',
  inProgress: 'in-progress',
  readyReview: 'ready-review',
} as const;

export const USUAL_TRIAGE_LABEL = 'needs-triage';

export const LABEL_COMMANDS = ['priority', 'effort', 'component', 'status'] as const;

export function allowsTransition(
  config: { transitions: ReadonlyMap<string, string[]> },
  from: string,
  to: string,
): boolean {
  return from === to || (config.transitions.get(from)?.includes(to) ?? true);
}

export const NOTHING = 'nothing';

/** A meaning as `labels.meanings` has it: `priority high`, `component`, `waiting` or `nothing`. */
export function showMeaning({ category, value, state }: StatedMeaning): string {
  if (category && value) return `${category} ${value}`;
  return state ?? category ?? NOTHING;
}

export interface CategoryDefaults {
  values: string[];
  prefixes?: string[];
  aliases?: Record<string, string[]>;
  standalone?: Record<string, string[]>;
  multiple?: boolean;
}

const P_CODES = { critical: ['P0'], high: ['P1'], medium: ['P2'], low: ['P3', 'P4'] };

export const DEFAULT_CATEGORIES: ReadonlyMap<string, CategoryDefaults> = new Map<string, CategoryDefaults>([
  [
    'component',
    { values: ['backend', 'frontend', 'database', 'api', 'testing'], prefixes: ['area'], multiple: true },
  ],
  [
    'priority',
    {
      values: ['critical', 'high', 'medium', 'low'],
      prefixes: ['prio'],
      aliases: P_CODES,
      standalone: P_CODES,
    },
  ],
  [
    'effort',
    {
      values: ['small', 'medium', 'large'],
      prefixes: ['size'],
      aliases: { small: ['S'], medium: ['M'], large: ['L'] },
    },
  ],
  [
    'status',
    {
      values: Object.values(STATUS),
      aliases: { [STATUS.readyReview]: ['ready-for-review', 'in-review'] },
      standalone: { [STATUS.blocked]: ['blocked'], [STATUS.inProgress]: ['in-progress'] },
    },
  ],
]);

export const DEFAULT_EFFORT_DAYS: Record<string, number> = { small: 0.5, medium: 2, large: 5 };

/** Work that nobody has understood or been able to start cannot be up for review. */
export const DEFAULT_TRANSITIONS: Record<string, string[]> = {
  [STATUS.needsInvestigation]: [STATUS.ready, STATUS.blocked, STATUS.inProgress],
  [STATUS.blocked]: [STATUS.needsInvestigation, STATUS.ready, STATUS.inProgress],
};
