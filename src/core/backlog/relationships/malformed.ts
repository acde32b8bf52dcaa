import { wordSet } from '../../../lib/text/words.ts';
import { endsClause } from './syntax/sentences.ts';
import { isNumberAt, isWordAt, skip, type Token, textAt } from './syntax/tokens.ts';
import { ISSUE_NOUNS } from './syntax/words.ts';

/** Only these are numbered by GitHub. "Task 3" and "story 2" usually count the parts of a plan. */
const NUMBERED_BY_GITHUB = wordSet('issue issues pr prs pull request requests');
const LIST_MARKS = wordSet(', & and .');
/** A repository's name is split at its hyphens. */
const MAX_NAME_WORDS = 3;
const REPOSITORY_WORD = /^[a-z]{2}/;

/** "# 12", "`#12`" or "lib#12", but not "C#9" or "PKCS#11 support". */
function isLookalike(tokens: Token[], at: number): boolean {
  if (tokens[at]?.kind === 'lookalike') return true;
  for (let next = at + 1; isWordAt(tokens, next - 1) && next <= at + MAX_NAME_WORDS; next++) {
    const token = tokens[next];
    if (token?.kind === 'lookalike')
      return !token.spaced && REPOSITORY_WORD.test(textAt(tokens, next - 1)) && endsClause(tokens, next + 1);
  }
  return false;
}

/** Whether what stands at `at` was meant as a reference and is none: "12", "PR 12", "lib#12", "# 12". */
export function isBotchedReference(tokens: Token[], at: number, bareNumbers: boolean): boolean {
  if (isLookalike(tokens, skip(tokens, at, ISSUE_NOUNS))) return true;
  const start = skip(tokens, at, NUMBERED_BY_GITHUB);
  if (!isNumberAt(tokens, start) || Number(textAt(tokens, start)) === 0) return false;
  if (start > at) return endsClause(tokens, start + 1);
  return bareNumbers && (start + 1 === tokens.length || LIST_MARKS.has(textAt(tokens, start + 1)));
}
