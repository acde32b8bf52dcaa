import { listOf, onOff, text } from '../../../lib/settings/kinds.ts';
import { type Setting, setting, type ValuesOf } from '../../../lib/settings/setting.ts';
import { botLogin } from '../../../lib/text/words.ts';

const DOCUMENTATION = [
  '**/*.{md,mdx,markdown,rst,adoc}',
  'docs/**/*.{txt,png,jpg,jpeg,gif,svg,webp,pdf}',
  '**/{LICENSE,LICENCE,NOTICE,AUTHORS,CHANGELOG,README}{,.txt}',
  '.github/ISSUE_TEMPLATE/**',
];

/** Checks that say nothing about whether the code works. */
const SIDE_CHECKS = [
  'cla',
  'dco',
  'codecov',
  'coveralls',
  'vercel',
  'netlify',
  'preview',
  'labeler',
  'title',
  'wip',
];

function evidenceLevel(level: number, paths: string[]): Record<'paths' | 'commands', Setting<string[]>> {
  return {
    paths: setting(`check.levels.${level}.paths`, listOf(text()), {
      default: paths,
      description: `Globs of the files that need evidence level ${level}. The highest level that names a file applies, and a file that none names needs level 2.`,
    }),
    commands: setting(`check.levels.${level}.commands`, listOf(text()), {
      default: [],
      description: `Commands that evidence must show from level ${level} up.`,
    }),
  };
}

export const CHECK_SETTINGS = {
  bots: setting('check.bots', listOf(text().transform(botLogin)), {
    default: ['dependabot', 'renovate'],
    description: 'Dependency bots, whose pull requests need no issue or evidence.',
  }),
  levels: { 1: evidenceLevel(1, DOCUMENTATION), 2: evidenceLevel(2, []), 3: evidenceLevel(3, []) },
  allowsSelfWaiver: setting('check.self_waive', onOff, {
    default: true,
    description:
      "Whether a pull request's author may waive its rules. Turn it off where agents use people's tokens.",
  }),
  ignoredChecks: setting('check.ignored_checks', listOf(text()), {
    default: SIDE_CHECKS,
    description: 'A failed check with one of these words in its name does not contradict the evidence.',
  }),
};

export type RuleLevel = 'off' | 'warn' | 'error';

export interface CheckConfig extends ValuesOf<typeof CHECK_SETTINGS> {
  /** By the rule's id. The rules read this type, so it cannot be inferred from their list. */
  rules: Partial<Record<string, RuleLevel>>;
}
