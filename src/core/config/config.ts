import type { MetricsConfig } from './metrics.ts';
import type { ReportConfig } from './report.ts';

export const MAX_CONFIG_BYTES = 128 * 1024;

/** The configuration file among the names in `.github`. People also save it as `.yaml`, or with capitals. */
export function pickConfigFileName(names: readonly string[]): string | undefined {
  return (
    names.find((name) => name === 'signalbox.yml') ?? names.find((name) => /^signalbox\.ya?ml$/i.test(name))
  );
}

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

export interface Config {
  isObserving: boolean;
  categories: Category[];
  infersLabels: boolean;
  /** By the label's name in lower case. */
  labelMeanings: Map<string, StatedMeaning>;
  readsFields: boolean;
  listsGaps: boolean;
  effortDays: Map<string, number>;
  /** A status that is not a key may change to any other. */
  transitions: Map<string, string[]>;
  triageLabel: string;
  graceSeconds: number;
  exemptLabels: string[];
  enforcedIssues: 'new' | 'changed';
  remindedAuthors: 'team' | 'everyone';
  trustedForms: 'team' | 'everyone';
  idlePullDays: number;
  mirrorLinks: boolean;
  closeSuperseded: boolean;
  trustedBots: string[];
  disabledCommands: string[];
  trail: TrailConfig;
  check: CheckConfig;
  verify: { commands: string[]; realService: string[] };
  /** Leases are in milliseconds. */
  claims: { ref: string; ttl: number; commentTtl: number };
  worktrees: WorktreeConfig;
  /** The folder is relative to the top of the repository, with no final slash. */
  notes: { folder: string };
  report: ReportConfig;
  metrics: MetricsConfig;
}

export interface WorktreeConfig {
  /** From the main checkout. `{repo}` stands for that folder's name. */
  folder: string;
  copy: string[];
  setup: string | undefined;
  /** Each variable with its usual port. */
  ports: Map<string, number>;
  databaseVariable: string;
  cachePrefixVariable: string;
}

export interface TrailConfig {
  /** Patterns with `{type}`, `{number}` and `{slug}`. */
  specs: string;
  branches: string;
  /** The first is the default. */
  types: Map<string, string[]>;
  setsStatus: boolean;
  integrationBranches: string[];
}

export const WAIVABLE_RULES = [
  'link',
  'dependencies',
  'evidence',
  'must-haves',
  'hygiene',
  'overlap',
  'contracts',
] as const;
export const RULES = [...WAIVABLE_RULES, 'configuration'] as const;
export type RuleId = (typeof RULES)[number];
export type RuleLevel = 'off' | 'warn' | 'error';

export interface CheckConfig {
  /** A rule without a level goes by the gravity of each finding. */
  rules: Partial<Record<RuleId, RuleLevel>>;
  bots: string[];
  levels: Record<1 | 2 | 3, { paths: string[]; commands: string[] }>;
  ignoredChecks: string[];
  allowsSelfWaiver: boolean;
}

export const STATUS = {
  needsInvestigation: 'needs-investigation',
  ready: 'ready',
  blocked: 'blocked',
  inProgress: 'in-progress',
  readyReview: 'ready-review',
} as const;

export const LABEL_COMMANDS = ['priority', 'effort', 'component', 'status'] as const;
export const PULL_COMMANDS = ['recheck', 'waive'] as const;
export const COMMANDS = [
  'prioritize',
  'plan',
  'why',
  'graph',
  'help',
  'branch',
  'claim',
  'release',
  ...LABEL_COMMANDS,
  ...PULL_COMMANDS,
] as const;
export type CommandName = (typeof COMMANDS)[number];

export function allowsTransition(config: Config, from: string, to: string): boolean {
  return from === to || (config.transitions.get(from)?.includes(to) ?? true);
}
