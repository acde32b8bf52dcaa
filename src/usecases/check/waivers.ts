import type { Waiver } from '../../core/check/verdict.ts';
import { readWaiver, waive } from '../../core/slash-commands/commands/waive.ts';
import { readCommands } from '../../core/slash-commands/read-commands.ts';
import type { Comment } from '../../core/tracker/history.ts';
import { isMarked } from '../../core/tracker/history.ts';
import type { IssueSource } from '../ports/ports.ts';

/**
 * The waivers that stand for a head. The first answer records which head; the rule, the reason and the right to
 * waive are read from the maintainer's own comment, so that a forged answer grants nothing.
 */
export async function activeWaivers(
  source: Pick<IssueSource, 'isTrusted'>,
  comments: Comment[],
  head: string,
): Promise<Waiver[]> {
  const waivers: Waiver[] = [];
  const answers = comments.filter((comment) => isMarked(comment, 'answer'));
  for (const asked of comments) {
    if (answers.find(({ marker }) => marker.to === asked.id)?.marker.waived !== head) continue;
    if (!(await source.isTrusted(asked.author, []))) continue;
    const commands = readCommands(asked.body)
      .filter((command) => 'argument' in command)
      .filter(({ name }) => name === waive.name);
    waivers.push(...commands.flatMap(({ argument }) => readWaiver(argument, asked.author) ?? []));
  }
  return waivers;
}
