import { LABEL_COMMANDS } from '../backlog/labels/categories.ts';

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
