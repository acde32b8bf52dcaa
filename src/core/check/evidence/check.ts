import type { Finding } from '../changes/finding.ts';
import { checkFree, type Judgement } from './check-free.ts';
import { checkStrict } from './check-strict.ts';
import type { EvidenceFacts } from './policy.ts';
import { type Description, readDescription } from './read.ts';

/** `description` is the body, if it has been read already. */
export function judgeEvidence(
  facts: EvidenceFacts,
  description: Description = readDescription(facts.body),
): Judgement {
  const templates = facts.templates.map(readDescription);
  if (facts.format === 'free') return checkFree(description, templates, facts);
  const { level, commands } = description.section;
  return {
    faults: checkStrict(description, templates, facts),
    gaps: [],
    level,
    commands: commands.length,
    others: 0,
  };
}

/** The findings where no CI makes up for anything. */
export function checkEvidence(facts: EvidenceFacts): Finding[] {
  const { faults, gaps } = judgeEvidence(facts);
  return [...gaps, ...faults];
}
