import { STATUS } from './config.ts';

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
