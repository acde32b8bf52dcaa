import type { Config } from '../../core/config/config.ts';
import { readCommands } from '../../core/slash-commands/read-commands.ts';
import type { Request } from '../../core/slash-commands/request.ts';
import { isBot } from '../../core/tracker/accounts.ts';
import { commentsMarked, type History } from '../../core/tracker/history.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { append } from '../../lib/collections.ts';
import { fingerprint } from '../../lib/text/fingerprint.ts';
import type { HistorySource, IssueSource } from '../ports/ports.ts';

/** A command that was missed is still answered this long after. Later, its asker has moved on. */
export const ANSWER_WITHIN_MS = 24 * 60 * 60 * 1000;

const READING = ['prioritize', 'plan', 'why', 'graph', 'help', 'recheck', 'mistyped'];

export interface RequestWindow {
  installedAt: number;
  now: number;
  /** Comments that an event has just announced. */
  newComments: readonly number[];
}

/** The comments with commands that have no answer yet, by issue. */
export async function findRequests(
  source: HistorySource & Pick<IssueSource, 'isTrusted'>,
  config: Config,
  histories: ReadonlyMap<Ref, History>,
  { installedAt, now, newComments }: RequestWindow,
): Promise<Map<Ref, Request[]>> {
  const requests = new Map<Ref, Request[]>();
  for (const [ref, history] of histories) {
    const answers = new Map(commentsMarked(history, 'answer').map((answer) => [answer.marker.to, answer]));
    for (const event of history.events) {
      if (event.kind !== 'comment' || event.marker) continue;
      const answer = answers.get(event.id);
      if (answer && !answer.marker.refused) continue;
      const isNew = newComments.includes(event.id);
      if (!isNew && event.at < Math.max(installedAt, now - ANSWER_WITHIN_MS)) continue;
      // A bot does not slip: its near miss is a command of its own.
      const commands = readCommands(event.body, config.disabledCommands).filter(
        ({ name }) => name !== 'mistyped' || !isBot(event.author),
      );
      if (commands.length === 0 || answer?.marker.refused === fingerprint(commands)) continue;
      // The reaction outlives an answer that someone has tidied away.
      if (!isNew && !answer && (await source.hasReacted(event.id))) continue;
      const isWriting = commands.some(({ name }) => !READING.includes(name));
      const mayWrite = isWriting && (await source.isTrusted(event.author, config.trustedBots));
      append(requests, ref, {
        commentId: event.id,
        commands,
        mayWrite,
        answerId: answer?.id,
        author: event.author,
        at: event.at,
      });
    }
  }
  return requests;
}
