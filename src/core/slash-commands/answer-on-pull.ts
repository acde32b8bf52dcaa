import { code, paragraph, say } from '../../lib/markdown/build.ts';
import type { Waiver } from '../check/verdict.ts';
import type { IssueEffect } from '../effects/effects.ts';
import { post } from '../reconcile/notices.ts';
import type { Pull } from '../trail/pull.ts';
import type { CommandSituation, PullOutcome } from './commands/command.ts';
import { MAX_COMMANDS } from './read-commands.ts';
import { answerEffects, answerMarker, type Request, runCommand } from './request.ts';

export interface PullAnswer {
  effects(verdictTitle: string | undefined): IssueEffect[];
  waivers: Waiver[];
  wantsRerun: boolean;
}

export function answerOnPull(
  situation: CommandSituation,
  pull: Pull,
  request: Request,
  sawHead: boolean,
): PullAnswer {
  const outcomes = request.commands.slice(0, MAX_COMMANDS).map((typed) =>
    runCommand<PullOutcome>(
      typed,
      request,
      situation,
      (command, call) =>
        command.onPull?.({ ...call, pull, sawHead }) ?? {
          refusal: say`${code(`/${command.name}`)} works on an issue.`,
        },
    ),
  );
  const accepted = outcomes.filter((outcome) => 'reply' in outcome);
  const waivers = accepted.flatMap(({ waiver }) => waiver ?? []);
  const isRefused = accepted.length < outcomes.length;
  const effects = (title: string | undefined): IssueEffect[] => {
    const blocks = outcomes.flatMap((each) =>
      'refusal' in each ? paragraph(each.refusal) : each.reply(title),
    );
    const marker = answerMarker(request, isRefused, waivers.length > 0 ? { waived: pull.head } : {});
    return answerEffects(pull.number, request, post(marker, blocks), isRefused);
  };
  return { effects, waivers, wantsRerun: accepted.some(({ wantsRerun }) => wantsRerun) };
}
