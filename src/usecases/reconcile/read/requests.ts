import { commandNamed, readCommands } from '../../../core/slash-commands/read-commands.ts';
import type { Request } from '../../../core/slash-commands/request.ts';
import { isBot } from '../../../core/tracker/accounts.ts';
import { commentsMarked, type History } from '../../../core/tracker/history.ts';
import type { Ref } from '../../../core/tracker/ref.ts';
import { append } from '../../../lib/collections.ts';
import { fingerprint } from '../../../lib/text/fingerprint.ts';
import { ANSWER_WITHIN_MS, type PassContext } from './pass-state.ts';

/** The comments with commands that have no answer yet, by issue. */
export async function findRequests(
  { tracker, cause, pass }: PassContext,
  histories: Iterable<[Ref, History]>,
): Promise<Map<Ref, Request[]>> {
  const { config, installedAt, now } = pass.situation;
  const requests = new Map<Ref, Request[]>();
  for (const [ref, history] of histories) {
    const answers = new Map(commentsMarked(history, 'answer').map((answer) => [answer.marker.to, answer]));
    for (const event of history.events) {
      if (event.kind !== 'comment' || event.marker) continue;
      const answer = answers.get(event.id);
      if (answer && !answer.marker.refused) continue;
      const isNew = cause.newComments.includes(event.id);
      if (!isNew && event.at < Math.max(installedAt, now - ANSWER_WITHIN_MS)) continue;
      // A bot does not slip: its near miss is a command of its own.
      const commands = readCommands(event.body, config.disabledCommands).filter(
        ({ name }) => name !== 'mistyped' || !isBot(event.author),
      );
      if (commands.length === 0 || answer?.marker.refused === fingerprint(commands)) continue;
      // The reaction outlives an answer that someone has tidied away.
      if (!isNew && !answer && (await tracker.hasReacted(event.id))) continue;
      const isWriting = commands.some(({ name }) => commandNamed(name)?.rights === 'triage');
      const mayWrite = isWriting && (await tracker.isTrusted(event.author, config.trustedBots));
      append(requests, ref, {
        commentId: event.id,
        commands,
        mayWrite,
        answerId: answer?.id,
        author: event.author,
        at: event.at,
        written: new Map(),
      });
    }
  }
  return requests;
}
