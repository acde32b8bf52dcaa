import { code, say } from '../../lib/markdown/build.ts';
import { fingerprint } from '../../lib/text/fingerprint.ts';
import { type IssueEffect, writeComment } from '../effects/effects.ts';
import type { Marker } from '../tracker/marker.ts';
import type { Call, Command, CommandSituation, Refused, WriteResults } from './commands/command.ts';
import { COMMANDS } from './commands/index.ts';
import { commandNamed, type SlashCommand } from './read-commands.ts';

/** A comment with commands that has no answer yet. */
export interface Request {
  commentId: number;
  commands: SlashCommand[];
  mayWrite: boolean;
  /** The refusal of an earlier wording, which the new answer replaces. */
  answerId: number | undefined;
  author: string;
  /** When the comment was made. */
  at: number;
  /** The results of the writes that its commands have made. */
  written: Map<SlashCommand, WriteResults[keyof WriteResults]>;
}

/** Finds a command's descriptor, has `run` call it, and lets the outcome through if the author has the rights. */
export function runCommand<Outcome extends object>(
  typed: SlashCommand,
  { author, mayWrite }: Request,
  situation: CommandSituation,
  run: (command: Command, call: Call) => Outcome | undefined,
): Outcome | Refused {
  if ('meant' in typed)
    return { refusal: say`There is no ${code(`/${typed.typed}`)}. Did you mean ${code(`/${typed.meant}`)}?` };
  const enabled = COMMANDS.filter(({ name }) => !situation.config.disabledCommands.includes(name));
  const command = commandNamed(typed.name);
  const { argument } = typed;
  const outcome = command && run(command, { argument, author, mayWrite, situation, enabled });
  if (outcome && ('refusal' in outcome || mayWrite || command.rights === 'anyone')) return outcome;
  return {
    refusal: command?.withoutRights?.(argument) ?? say`${code(`/${typed.name}`)} takes triage rights.`,
  };
}

type AnswerMarker = Extract<Marker, { kind: 'answer' }>;

export function answerMarker(
  request: Request,
  isRefused: boolean,
  record: Partial<AnswerMarker> = {},
): AnswerMarker {
  const refused = isRefused ? fingerprint(request.commands) : undefined;
  return { kind: 'answer', to: request.commentId, changes: [], ...record, refused };
}

export function answerEffects(
  number: number,
  { commentId, answerId }: Request,
  body: string,
  isRefused: boolean,
): IssueEffect[] {
  return [
    writeComment(number, answerId, body),
    { kind: 'react', number, id: commentId, reaction: isRefused ? 'confused' : '+1' },
  ];
}
