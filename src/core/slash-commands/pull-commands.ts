import { type Block, code, type Phrase, paragraph, say, series } from '../../lib/markdown/build.ts';
import { shortSha, slug } from '../../lib/text/words.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import { WAIVABLE_RULES } from '../check/catalog.ts';
import type { CheckConfig } from '../check/facts/settings.ts';
import type { Waiver } from '../check/verdict.ts';
import type { IssueEffect } from '../effects/effects.ts';
import { post } from '../reconcile/notices.ts';
import { isBot } from '../tracker/accounts.ts';
import type { Pull } from '../trail/pull.ts';
import { helpMessage, mistypedHint } from './answers.ts';
import { MAX_COMMANDS, type SlashCommand } from './read-commands.ts';
import { answerEffects, answerMarker, type Request } from './request.ts';

export interface PullAnswer {
  effects(verdictTitle: string | undefined): IssueEffect[];
  waivers: Waiver[];
  wantsRerun: boolean;
}

/** Whether a waiver is for the head that its author saw. */
type Timing = (at: number) => boolean;

export function waiverIn(command: SlashCommand, by: string): Waiver | undefined {
  const [, word = '', reason = ''] =
    (command.name === 'waive' && /^([\w-]+)[\s:,–—-]*(.*)$/.exec(command.argument)) || [];
  const rule = WAIVABLE_RULES.find((each) => each === slug(word));
  return rule && reason.trim() ? { rule, by, reason: reason.trim() } : undefined;
}

export function answerOnPull(
  taxonomy: Taxonomy,
  config: { check: CheckConfig; disabledCommands: readonly string[] },
  pull: Pull,
  request: Request,
  sawHead: Timing,
): PullAnswer {
  const commands = request.commands.slice(0, MAX_COMMANDS);
  const refusals = commands.map(
    (command) =>
      refusalOf(command, pull, request, sawHead) ?? selfWaiverRefusal(config.check, command, pull, request),
  );
  const accepted = commands.filter((_, index) => !refusals[index]);
  const waivers = accepted.flatMap((command) => waiverIn(command, request.author) ?? []);
  const isRefused = accepted.length < commands.length;

  const reply = (command: SlashCommand, title: string | undefined): Block[] => {
    if (command.name === 'help') return helpMessage(taxonomy, config.disabledCommands);
    const waiver = waiverIn(command, request.author);
    const at = code(shortSha(pull.head));
    if (waiver)
      return [paragraph(say`Waived ${code(waiver.rule)} for ${at}. That lapses with the next push.`)];
    return [paragraph(title ? say`Checked ${at} again: ${title}.` : say`The check could not run.`)];
  };
  const effects = (title: string | undefined): IssueEffect[] => {
    const blocks = commands.flatMap((command, index) => {
      const refusal = refusals[index];
      return refusal ? paragraph(refusal) : reply(command, title);
    });
    const marker = answerMarker(request, isRefused, waivers.length > 0 ? { waived: pull.head } : {});
    return answerEffects(pull.number, request, post(marker, blocks), isRefused);
  };
  return { effects, waivers, wantsRerun: accepted.some(({ name }) => name === 'recheck') };
}

function selfWaiverRefusal(
  config: CheckConfig,
  command: SlashCommand,
  pull: Pull,
  { author }: Request,
): Phrase | undefined {
  const isRefused = command.name === 'waive' && author === pull.author && !config.allowsSelfWaiver;
  return isRefused ? say`In this repository, someone other than the author has to waive a rule.` : undefined;
}

function refusalOf(command: SlashCommand, pull: Pull, request: Request, sawHead: Timing): Phrase | undefined {
  if (command.name === 'mistyped') return mistypedHint(command);
  if (command.name === 'help') return undefined;
  if (command.name !== 'waive' && command.name !== 'recheck')
    return say`${code(`/${command.name}`)} works on an issue.`;
  if (pull.state !== 'open') return say`This pull request is closed.`;
  if (command.name === 'recheck') return undefined;
  if (!waiverIn(command, request.author)) {
    return say`Write ${code('/waive RULE reason')}, with a reason and one of ${series(WAIVABLE_RULES.map(code), 'or')}.`;
  }
  // An agent could otherwise let its own work through.
  if (!request.mayWrite || isBot(request.author))
    return say`Only a person with triage rights can waive a rule.`;
  return sawHead(request.at)
    ? undefined
    : say`There has been a push since. To waive the rule for the new commits, comment again.`;
}
