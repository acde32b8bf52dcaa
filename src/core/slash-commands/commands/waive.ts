import { code, paragraph, say, series } from '../../../lib/markdown/build.ts';
import { shortSha, slug } from '../../../lib/text/words.ts';
import { WAIVABLE_RULES } from '../../check/catalog.ts';
import type { Waiver } from '../../check/verdict.ts';
import { isBot } from '../../tracker/accounts.ts';
import { defineCommand } from './command.ts';

export const waive = defineCommand({
  name: 'waive',
  usage: 'RULE REASON',
  help: 'let a pull request pass one rule, until its next push',
  description: 'Lets the pull request pass one rule of [the check](check.md), until its next push.',
  rights: 'triage',
  reads: 'issue',
  onPull({ argument, author, mayWrite, pull, sawHead, situation }) {
    if (pull.state !== 'open') return { refusal: say`This pull request is closed.` };
    const waiver = readWaiver(argument, author);
    if (!waiver) {
      const rules = series(WAIVABLE_RULES.map(code), 'or');
      return { refusal: say`Write ${code('/waive RULE reason')}, with a reason and one of ${rules}.` };
    }
    // An agent could otherwise let its own work through.
    if (!mayWrite || isBot(author))
      return { refusal: say`Only a person with triage rights can waive a rule.` };
    if (!sawHead)
      return {
        refusal: say`There has been a push since. To waive the rule for the new commits, comment again.`,
      };
    if (author === pull.author && !situation.config.check.allowsSelfWaiver)
      return { refusal: say`In this repository, someone other than the author has to waive a rule.` };
    const text = say`Waived ${code(waiver.rule)} for ${code(shortSha(pull.head))}. That lapses with the next push.`;
    return { waiver, reply: () => [paragraph(text)] };
  },
});

export function readWaiver(argument: string, by: string): Waiver | undefined {
  const [, word = '', reason = ''] = /^([\w-]+)[\s:,–—-]*(.*)$/.exec(argument) ?? [];
  const rule = WAIVABLE_RULES.find((each) => each === slug(word));
  return rule && reason.trim() ? { rule, by, reason: reason.trim() } : undefined;
}
