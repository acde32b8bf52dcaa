import { baseName, folderOf } from '../../../../lib/source/languages.ts';
import type { Code } from '../code/code.ts';
import type { CodeLink } from '../shared/types.ts';

const NUMBERED = /\b(plan|phase)s? (\d+(?:\.\d+)?)(?:-(\d+))?/gi;
const UNNUMBERED =
  /\b(?:(?:later|future|next|subsequent|follow-up) (?:plan|phase|pull request|PR|milestone)s?)|\((?:future|later|deferred)\)/i;
const PLAN_NAME = /^(\d+(?:\.\d+)?)-(\d+)-PLAN\.md$/;

/** The words by which a link says that another plan makes it. An earlier plan, or this one, does not count. */
export function laterPlanNamed({ from, to, via = '', location }: CodeLink): string | undefined {
  const text = `${from} ${to} ${via}`;
  const [, phase, plan] = (PLAN_NAME.exec(baseName(location.file ?? '')) ?? []).map(Number);
  const named = [...text.matchAll(NUMBERED)].find(([, word = '', first, second]) => {
    if (phase === undefined || plan === undefined) return true;
    if (second !== undefined)
      return Number(first) > phase || (Number(first) === phase && Number(second) > plan);
    return Number(first) > (word.toLowerCase() === 'phase' ? phase : plan);
  });
  return named?.[0] ?? UNNUMBERED.exec(text)?.[0];
}

/** A later plan beside this one that lists the file, and has no summary yet. */
export function laterPlanListing(
  path: string,
  { location: { file = '' } }: CodeLink,
  code: Code,
): string | undefined {
  if (!PLAN_NAME.test(baseName(file))) return undefined;
  const later = code.index
    .expand(folderOf(file).slice(0, -1))
    .filter(
      (other) =>
        other > file &&
        PLAN_NAME.test(baseName(other)) &&
        !code.index.paths.has(other.replace(/PLAN\.md$/, 'SUMMARY.md')),
    );
  // A change cannot hand a link of a plan that was agreed before to a plan of its own making.
  const isAdded = (plan: string): boolean =>
    code.changeOf(plan)?.added?.some(({ text }) => text.includes(path)) ?? false;
  return code
    .sources(later)
    .find((plan) => plan.text.split(/^---$/m)[1]?.includes(path) && (isAdded(file) || !isAdded(plan.path)))
    ?.path;
}
