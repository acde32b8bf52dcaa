import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { count, shortSha } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import type { Evidence, Level } from '../evidence/index.ts';
import type { Kind } from '../kind.ts';
import type { Item } from '../must-haves/index.ts';
import type { RuleId } from '../settings.ts';
import { ITEM_WORDS } from '../wording.ts';

export const NOT_NEEDED: Record<Kind, { rules: RuleId[]; reason: Phrase }> = {
  work: { rules: [], reason: [] },
  bot: {
    rules: ['link', 'dependencies', 'evidence', 'must-haves', 'overlap'],
    reason: say`Not needed from a dependency bot.`,
  },
  revert: { rules: ['link', 'evidence', 'must-haves'], reason: say`Not needed for an exact revert.` },
  spec: { rules: ['dependencies', 'evidence'], reason: say`Not needed where only specs change.` },
};

export const NO_MUST_HAVES: Finding = {
  code: 'no-must-haves',
  subject: '',
  message: say`The spec has no must_haves, so there is nothing to check it by.`,
  suggestion: say`Add ${code('must_haves')} to its front matter or in a fenced YAML block.`,
};

export const TREE_TOO_LARGE: Finding = {
  code: 'tree-too-large',
  subject: '',
  message: say`The repository has more files than GitHub lists.`,
  suggestion: say`Run ${code('signalbox check')}, which reads them all, and ask for ${code('/waive must-haves')}.`,
  isUnevaluated: true,
};

export function evidenceSummary(evidence: Evidence | undefined, least: Level): Phrase {
  if (!evidence) return say`None is given; level ${least} is needed.`;
  const stamp = evidence.stamp ? say`, stamped ${code(shortSha(evidence.stamp.sha))}` : [];
  return say`Attested: level ${evidence.level ?? 'not given'} (${least} needed), ${count(evidence.commands.length, 'command')}${stamp}.`;
}

export function itemsSummary(items: Item[]): Phrase {
  const parts = Object.entries(ITEM_WORDS).flatMap(([status, words]) => {
    const amount = items.filter((item) => item.status === status).length;
    return amount > 0 ? `${amount} ${words}` : [];
  });
  return say`${parts.join(', ') || 'None could be read'}.`;
}
