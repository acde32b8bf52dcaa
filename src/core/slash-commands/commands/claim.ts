import { code, type Phrase, paragraph, say, withCodeSpans } from '../../../lib/markdown/build.ts';
import { showDuration } from '../../../lib/text/duration.ts';
import type { Claim } from '../../claims/claim.ts';
import { defineCommand, type IssueOutcome, type LedgerResult } from './command.ts';

const withoutRights = (): Phrase => say`Claiming and releasing take triage rights.`;

export const claim = defineCommand({
  name: 'claim',
  usage: '[as NAME] [for 2h] [GLOB…]',
  help: 'take this issue and lock its files',
  description: '[Claims](claims.md) the issue and locks its files.',
  rights: 'triage',
  withoutRights,
  reads: 'issue',
  takesGlobs: true,
  write: 'claim',
  onIssue: (_, result) =>
    answer(
      result,
      ({ agent, ttl }) =>
        say`Claimed by ${code(agent)} for ${showDuration(ttl)}. A push to its branch renews that.`,
    ),
});

export const release = defineCommand({
  name: 'release',
  usage: '[as NAME]',
  help: 'give it back',
  description: 'Ends the claim on the issue.',
  rights: 'triage',
  withoutRights,
  reads: 'issue',
  write: 'release',
  onIssue: (_, result) => answer(result, ({ agent }) => say`Released from ${code(agent)}.`),
});

function answer(result: LedgerResult, done: (claim: Claim) => Phrase): IssueOutcome {
  return typeof result === 'string'
    ? { refusal: withCodeSpans(result) }
    : { reply: () => [paragraph(done(result))] };
}
