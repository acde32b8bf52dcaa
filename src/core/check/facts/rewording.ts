import { distance } from 'fastest-levenshtein';
import { languageByName } from '../../../lib/source/languages.ts';
import type { Source } from '../../../lib/source/types.ts';
import type { Change } from '../changes/change.ts';
import { isEditedInPlace } from '../changes/line-edits.ts';

const MAX_LINE = 1000;
const WORD = /([\p{L}\p{N}_]+)/u;
const PLAIN_WORD = /^\p{L}\p{Ll}+$/u;
const THREE_WORDS = /\p{L}[.,:]? \p{L}+[.,:]? \p{L}/u;
const COMMENT_MARK = /(?:^|\s)(?:\/[/*]|#|--\s|<!--)|\*\/|-->|^\s*\*|"""|'''/;
const STATEMENT = /[;{}]\s*$|^\s*(?:(?:def|import|return|assert) |[\w."'-]+(?: = |\(.*\)$))/;
/** Tools act on these comments, and run the examples in them. In Java, a Unicode escape can end one. */
const DIRECTIVE =
  /@ts-|@(?:vitest|jest)-|@flow|@generated|(?:es|style|t)lint-|-ignore\b|\b(?:noqa|nolint|nosec|nosonar|nosemgrep|nocov)|\b(?:type|pragma|pylint|pyright|mypy|ruff|flake8|rubocop|fmt|coding|typed|output) ?[:=]|\b(?:istanbul|[cv]8) ignore|shellcheck |webpack\w+:|__PURE__|>>>|```|#!|#cgo|#include|\/\*[!+]|\\u+00(?:0[ad]|2[af])/i;
/** A program reads such a string: a query, a command, a pattern, or one that is compared. */
const READ_BY_PROGRAM =
  /\b(?:select\b.*\bfrom|insert into|delete from|update \w+ set|(?:order|group) by)\b|\b(?:WHERE|FROM|JOIN|TABLE)\b|[=!]=|\bcase |\b(?:class(?:Name)?=|(?:exec\w*|spawn\w*|system|run|popen|query|match\w*|includes|contains|(?:starts|ends)_?[wW]ith|RegExp|compile)\()/;

/** A slip of the keys: one letter in a short word, two in a long one, or two letters swapped. */
function isRespelled(before: string, after: string): boolean {
  if (!PLAIN_WORD.test(before.toLowerCase()) || !PLAIN_WORD.test(after)) return false;
  const [old, now] = [before.toLowerCase(), after.toLowerCase()];
  const isSwap = [...old].sort().join('') === [...now].sort().join('');
  // Another first letter turns "able" into "unable".
  if (old[0] !== now[0] || (now.length < 4 && !isSwap)) return false;
  return distance(old, now) <= (isSwap || now.length >= 7 ? 2 : 1);
}

/** Where each respelled word stands in `after`. Undefined if the lines differ in any other way. */
function respellings(before: string, after: string): { start: number; end: number }[] | undefined {
  if (before.length + after.length > MAX_LINE) return undefined;
  const [old, now] = [before.split(WORD), after.split(WORD)];
  if (old.length !== now.length) return undefined;
  const found = [];
  let start = 0;
  for (const [index, part] of now.entries()) {
    if (part !== old[index]) {
      if (!isRespelled(old[index] ?? '', part)) return undefined;
      found.push({ start, end: start + part.length });
    }
    start += part.length;
  }
  return found;
}

/** Whether the diff alone leaves it possible, so that most work costs no reading of files. */
export function mayBeRewording(change: Change): boolean {
  const { path, added = [], removed } = change;
  const language = languageByName(path);
  if (!isEditedInPlace(change) || language === 'markdown' || language === 'text') return false;
  const lines = [...added.map(({ text }) => text), ...removed];
  if (lines.some((text) => text.length > MAX_LINE || DIRECTIVE.test(text))) return false;
  // A line inside a docstring or a block comment has no mark.
  const mayBeInside = (text: string): boolean =>
    !STATEMENT.test(text) && (language === 'python' || THREE_WORDS.test(text));
  const isProse = (text: string): boolean => !text.trim() || COMMENT_MARK.test(text) || mayBeInside(text);
  return lines.every(isProse) || isOnlyRespelled(change);
}

export function isOnlyRespelled({ added = [], removed }: Change): boolean {
  return (
    added.length === removed.length &&
    added.every(({ text }, index) => respellings(removed[index] ?? '', text) !== undefined)
  );
}

function codeLines({ uncommented, code }: Source): { text: string; code: string }[] {
  const bare = code.split('\n');
  return uncommented
    .split('\n')
    .map((text, index) => ({ text: text.trimEnd(), code: bare[index] ?? '' }))
    .filter(({ text }) => text !== '');
}

/** Whether the word is in a string, between spaces, among at least three words. */
function isInMessage({ text, code }: { text: string; code: string }, start: number, end: number): boolean {
  if (code.slice(start, end).trim() !== '' || READ_BY_PROGRAM.test(text)) return false;
  const left = text.slice(code.slice(0, start).trimEnd().length, start);
  const right = text.slice(end, code.length - code.slice(end).trimStart().length);
  const message = `${left}${text.slice(start, end)}${right}`;
  return (
    /(?:^|[ (])$/.test(left) &&
    /^[.,:;!?)]*(?: |$|\\n)/.test(right) &&
    THREE_WORDS.test(message) &&
    !/ --?\w|&&|\|/.test(message)
  );
}

/** Whether two versions of a file differ only in comments and in the spelling of messages. */
export function isRewording(before: Source, after: Source): boolean {
  if (before.unparsed || after.unparsed) return false;
  if (after.structure?.hasSyntaxErrors && !before.structure?.hasSyntaxErrors) return false;
  // The comment above that import is C.
  if (after.language === 'go' && after.text.includes('import "C"')) return false;

  const [old, now] = [codeLines(before), codeLines(after)];
  return (
    old.length === now.length &&
    now.every((line, index) => {
      const former = old[index]?.text ?? '';
      if (former === line.text) return true;
      // Only a grammar tells a message from a value.
      const words = after.structure && respellings(former, line.text);
      return words?.every(({ start, end }) => isInMessage(line, start, end)) ?? false;
    })
  );
}
