import * as z from 'zod';
import { listOf, onOff, text } from '../../lib/settings/kinds.ts';
import { setting, type ValuesOf } from '../../lib/settings/setting.ts';

const PLACEHOLDER = /\{(?:type|number|slug)\}/g;

function hasPlaceholdersOnce(written: string): boolean {
  const used: string[] = written.match(PLACEHOLDER) ?? [];
  return used.includes('{number}') && new Set(used).size === used.length;
}

function isPlainPath(written: string): boolean {
  return /^\.?\w[\w./-]*$/.test(written.replace(PLACEHOLDER, 'x')) && !/\.\.|\/\/|\/$/.test(written);
}

const pattern = z
  .string()
  .refine(hasPlaceholdersOnce, 'must have {number} once, and may have {type} and {slug} once each.')
  .refine(isPlainPath, 'may hold only letters, digits, ".", "-", "_", "/", {type}, {number} and {slug}.');

const specPattern = text()
  .transform((written) => written.replaceAll('\\', '/').replace(/^\.?\//, ''))
  .pipe(pattern.regex(/^[^{]+\//, 'must start with a folder, such as docs/specs/.'));

const types = z
  .record(
    z.string().regex(/^[a-z][a-z0-9]*$/, 'must be letters and digits, and start with a letter.'),
    listOf(text()),
  )
  .transform((written) => new Map(Object.entries(written)))
  .refine(({ size }) => size > 0, 'is empty. Fill it in or remove it.');

export const TRAIL_SETTINGS = {
  specs: setting('trail.specs', specPattern, {
    default: 'docs/specs/{type}-{number}-{slug}.md',
    description: "Where an issue's spec lives.",
    starter: true,
  }),
  branches: setting('trail.branches', text().pipe(pattern), {
    default: '{type}/{number}-{slug}',
    description: "What an issue's branch is called.",
    starter: true,
  }),
  types: setting('trail.types', types, {
    default: { feature: ['enhancement'], bug: [], chore: ['maintenance'] },
    description: 'Each type, with the other labels or issue types that mean it. The first is the default.',
  }),
  setsStatus: setting('trail.status', onOff, {
    default: true,
    description: "Set an issue's status from its branches and pull requests.",
  }),
  integrationBranches: setting('trail.integration_branches', listOf(text()), {
    default: [],
    description:
      'A merge into one of these, such as `develop`, closes its issues. New branches start from the first.',
    starter: true,
  }),
};

export type TrailConfig = ValuesOf<typeof TRAIL_SETTINGS>;
