import { fingerprint } from '../../lib/text/fingerprint.ts';
import type { IssueEffect } from '../effects/effects.ts';
import type { Marker } from '../tracker/marker.ts';
import type { SlashCommand } from './read-commands.ts';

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
  branch?: BranchOutcome;
  claims?: Map<SlashCommand, ClaimOutcome>;
}

export interface ClaimOutcome {
  /** Plain, with code in backticks. */
  text: string;
  isRefused: boolean;
}

export interface BranchOutcome {
  name: string;
  result: 'created' | 'exists' | 'closed' | 'no_base' | 'refused';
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
  request: Request,
  body: string,
  isRefused: boolean,
): IssueEffect[] {
  const { commentId, answerId } = request;
  return [
    answerId
      ? { kind: 'update_comment', number, id: answerId, body }
      : { kind: 'create_comment', number, body },
    { kind: 'react', number, id: commentId, reaction: isRefused ? 'confused' : '+1' },
  ];
}
