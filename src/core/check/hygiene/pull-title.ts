import { shorten } from '../../../lib/text/words.ts';
import type { Issue } from '../../backlog/issue.ts';
import type { Commit } from '../changes/change.ts';
import { checkTitles } from './titles.ts';

const COMMIT_TYPES: Record<string, string> = { bug: 'fix', chore: 'chore' };
const MAX_TITLE_LENGTH = 120;

/** The subject of a lone commit, or else the issue's title, as a Conventional Commit. */
export function pullTitle(issue: Issue, type: string, commits: Commit[]): string {
  const [only, ...others] = commits.filter(({ isMerge }) => !isMerge);
  const own = others.length === 0 ? only?.message.split('\n')[0] : undefined;
  const fitting = [own, issue.title].find((title) => title && checkTitles(title, []).length === 0);
  return shorten(fitting ?? `${COMMIT_TYPES[type] ?? 'feat'}: ${issue.title}`, MAX_TITLE_LENGTH);
}
