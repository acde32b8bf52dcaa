import { type Phrase, say } from '../../../lib/markdown/build.ts';
import type { TrailNames } from '../../trail/names.ts';
import type { Change, Commit, Delta } from '../changes/change.ts';
import { pathsOf } from '../changes/change.ts';
import type { CheckConfig } from './settings.ts';

/** All but the first need less than ordinary work, so each is told from facts and not from what the title claims. */
export type Kind = 'work' | 'bot' | 'revert' | 'spec' | 'release' | 'promotion' | 'wording';

/** Why a rule that does not apply to a kind is skipped. */
export const EXEMPTIONS: Record<Kind, Phrase> = {
  work: say`Not needed for ordinary work.`,
  bot: say`Not needed from a dependency bot.`,
  revert: say`Not needed for an exact revert.`,
  spec: say`Not needed where only specs change.`,
  release: say`Not needed for a release.`,
  promotion: say`Not needed for what another branch has accepted.`,
  wording: say`Not needed where only comments and spelling change.`,
};

const MAX_REVERTED = 10;
const AUTOFIX_BOTS = ['autofix-ci[bot]', 'pre-commit-ci[bot]'];
const COPILOT = 'copilot-swe-agent[bot]';

function ownCommits({ commits }: Delta): Commit[] {
  return commits.filter(({ isMerge }) => !isMerge);
}

export function isWhole({ unlistedChanges, unlistedCommits, changes }: Delta): boolean {
  return unlistedChanges + unlistedCommits === 0 && changes.length > 0;
}

/** A commit's author is only an e-mail address, which anyone can type. A signature vouches for it. */
export function isBotsOwn(config: CheckConfig, { author = '', isMerge, isVerified }: Commit): boolean {
  const bots = [...config.bots, ...(config.exempt.includes('autofix') ? AUTOFIX_BOTS : [])];
  const isByBot = bots.includes(author.toLowerCase());
  return config.trustsCommitAuthors ? isByBot || isMerge : isByBot && !!isVerified;
}

export function isByCopilot({ author }: { author?: string }): boolean {
  return author === COPILOT;
}

/** Copilot opens its draft before it has written anything, and only a person can mark that draft as ready. */
export function isCopilotDraft(
  { exempt }: CheckConfig,
  pull: { author?: string; isDraft?: boolean },
): boolean {
  return exempt.includes('copilot-draft') && isByCopilot(pull) && !!pull.isDraft;
}

/** Whether each step of the head's own line, back to the base or to `accepted`, is one of the merges. */
export function hasOnlyMerged(delta: Delta, merges: string[], accepted: string | undefined): boolean {
  const parents = new Map(delta.commits.map(({ sha, firstParent }) => [sha, firstParent]));
  let at: string | undefined = delta.head;
  for (; at && at !== accepted && parents.has(at); at = parents.get(at))
    if (!merges.includes(at)) return false;
  return at !== undefined && at !== delta.head && delta.unlistedCommits === 0;
}

/** The same lines in and out of the same files. A diff that shows no text cannot be compared. */
export function isSameDiff(one: Change[], other: Change[]): boolean {
  const keyOf = ({ path, previousPath, isRemoved, added, removed }: Change): string =>
    JSON.stringify([path, previousPath, isRemoved, added?.map(({ text }) => text), removed]);
  const known = new Set(other.map(keyOf));
  const isShown = ({ added, removed, isRemoved }: Change): boolean =>
    isRemoved || (added !== undefined && added.length + removed.length > 0);
  return one.length > 0 && one.every((change) => isShown(change) && known.has(keyOf(change)));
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
