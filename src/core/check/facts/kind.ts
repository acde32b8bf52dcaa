import { type Phrase, say } from '../../../lib/markdown/build.ts';
import type { TrailNames } from '../../trail/names.ts';
import type { Change, Commit, Delta } from '../changes/change.ts';
import { pathsOf } from '../changes/change.ts';
import type { CheckConfig } from './settings.ts';

/** The last three need less than ordinary work, so each is told from facts and not from what the title claims. */
export type Kind = 'work' | 'bot' | 'revert' | 'spec';

/** Why a rule that does not apply to a kind is skipped. */
export const EXEMPTIONS: Record<Kind, Phrase> = {
  work: say`Not needed for ordinary work.`,
  bot: say`Not needed from a dependency bot.`,
  revert: say`Not needed for an exact revert.`,
  spec: say`Not needed where only specs change.`,
};

const MAX_REVERTED = 10;

function ownCommits({ commits }: Delta): Commit[] {
  return commits.filter(({ isMerge }) => !isMerge);
}

function isWhole({ unlistedChanges, unlistedCommits, changes }: Delta): boolean {
  return unlistedChanges + unlistedCommits === 0 && changes.length > 0;
}

/** Once anyone else has pushed to its branch, it is ordinary work. */
export function isFromDependencyBot(
  { bots }: CheckConfig,
  author: string | undefined,
  delta: Delta,
): boolean {
  const isBot = (login: string | undefined): boolean => bots.includes(login?.toLowerCase() ?? '');
  return isBot(author) && isWhole(delta) && ownCommits(delta).every((commit) => isBot(commit.author));
}

export function isSpecOnly(names: TrailNames, delta: Delta): boolean {
  return isWhole(delta) && delta.changes.flatMap(pathsOf).every((path) => names.issueOfSpec(path));
}

/** The commits that a change says it reverts, if it says that of all its own. */
export function claimedReverts(delta: Delta): string[] {
  const claimed = ownCommits(delta).map(
    ({ message }) => /^This reverts commit ([0-9a-f]{40,64})\b/m.exec(message)?.[1],
  );
  const shas = claimed.filter((sha) => sha !== undefined);
  return isWhole(delta) && shas.length === claimed.length && shas.length <= MAX_REVERTED ? shas : [];
}

/** Whether a change takes out all that the others put in, puts back all that they took out, and does no more. */
export function undoes(changes: Change[], reverted: Change[]): boolean {
  const balance = new Map<string, number>();
  for (const change of [...changes, ...reverted]) {
    if (!change.added) return false;
    const file = pathsOf(change).sort().join('\0');
    const count = (text: string, step: number): void => {
      balance.set(`${file}\0${text}`, (balance.get(`${file}\0${text}`) ?? 0) + step);
    };
    for (const { text } of change.added) count(text, 1);
    for (const text of change.removed) count(text, -1);
  }
  const undone = new Set(reverted.flatMap(pathsOf));
  return changes.every(({ path }) => undone.has(path)) && [...balance.values()].every((sum) => sum === 0);
}
