import type { Line } from '../../../../lib/markdown/lines.ts';
import { isKnownCommand, provesNothing } from '../../evidence/shell.ts';
import { MAX_RESULT_LENGTH, MAX_RESULTS } from '../shared/limits.ts';
import type { Result } from '../shared/types.ts';
import { takeCitations } from './citations.ts';
import { FAIL_SIGN, OPEN_SIGN, PASS_SIGN } from './marks.ts';

const TITLE = /^(?:must haves? )?verification results?\b/;
/** A word is a mark only where it stands apart from the sentence: "Failed logins are counted" has none. */
const asWholeWord = (words: string): RegExp =>
  new RegExp(String.raw`(?:^|[|(\[:–—]| -) ?(?:${words}) ?(?=$|[|():\]–—]|- )`, 'gi');
const PASS_WORD = asWholeWord('pass|passed|passes|passing|verified|ok|yes');
const FAIL_WORD = asWholeWord('fail|failed|fails|failing|no');
const BULLET = /^[\s>]*(?:(?:[-*+•]|\d{1,3}[.)]|#{1,6})\s+)?/;

/** A bold line or a summary ranks below every real heading. */
function headingOf(line: Line, next: string): Line['heading'] {
  const text = line.text.slice(0, 200);
  const html = /^\s*<h([1-6])\b/i.exec(text)?.[1];
  const isUnderlined = /^[A-Za-z]/.test(text) && /^(?:={3,}|-{3,})\s*$/.test(next);
  const isLabel = /^\*\*[^*]+\*\*:?\s*$|<summary\b|^verification results:?\s*$/i.test(text);
  const depth = line.heading?.depth || Number(html ?? 0) || (isUnderlined ? 2 : isLabel ? 7 : 0);
  const title = text
    .replace(/<[^<>]*>|:\w+:/g, '')
    .replace(/[^a-z]+/gi, ' ')
    .trim()
    .toLowerCase();
  return depth > 0 ? { depth, title } : undefined;
}

function hasMark(text: string): boolean {
  return text.search(PASS_SIGN) >= 0 || FAIL_SIGN.test(text) || OPEN_SIGN.test(text);
}

function isProvingCommand(text: string): boolean {
  return isKnownCommand(text) && !provesNothing(text);
}

function toResult({ text: written, line }: Line, file: string | undefined): Result {
  const visible = written
    .slice(0, MAX_RESULT_LENGTH)
    .replace(BULLET, '')
    .replace(/~~[^~]*~~|<(del|s)>.*?<\/\1>|<\/?(?:br|b|i|code|td|tr|li|strong|em) ?\/?>|\*+|\uFE0F/g, ' ')
    .replace(/\s+/g, ' ');
  const { citations, rest } = takeCitations(visible);
  const text = rest.replace(PASS_SIGN, '|').replace(/\s+/g, ' ').trim();
  const isPassed =
    (visible.search(PASS_SIGN) >= 0 || text.search(PASS_WORD) >= 0) && !OPEN_SIGN.test(visible);
  const isFailed = FAIL_SIGN.test(visible) || text.search(FAIL_WORD) >= 0;
  return {
    text: text.replace(PASS_WORD, '|').replace(FAIL_WORD, '|').replace(FAIL_SIGN, '|'),
    mark: isFailed ? 'failed' : isPassed ? 'passed' : 'none',
    citations,
    commands: [...visible.matchAll(/`([^`]+)`/g)].map(([, span = '']) => span).filter(isProvingCommand),
    location: file === undefined ? {} : { file, line },
  };
}

function linesUnderTitle(lines: Line[]): Line[] {
  let depth: number | undefined;
  return lines.filter((line, index) => {
    const heading = line.kind === 'text' ? headingOf(line, lines[index + 1]?.text ?? '') : undefined;
    if (heading && TITLE.test(heading.title)) {
      depth = Math.min(heading.depth, 6);
      return false;
    }
    if (heading && depth !== undefined && heading.depth <= depth) depth = undefined;
    return depth !== undefined && (line.kind === 'text' || line.kind === 'code') && line.text.trim() !== '';
  });
}

export function readResults(lines: Line[], file: string | undefined): Result[] {
  const entries: Line[] = [];
  for (const line of linesUnderTitle(lines)) {
    const last = entries.at(-1);
    const indent = line.text.search(/\S/);
    const content = line.text.replace(BULLET, '');
    const isProof = /^[(*]*(?:tests?|evidence|proof|see|status|result)\b\**:/i.test(content);
    const isNested = last !== undefined && hasMark(last.text) && indent > last.text.search(/\S/);
    if (last && (isProof || (isNested && !hasMark(content)))) {
      const isWrapped = !isProof && content.length === line.text.length - indent;
      last.text = `${last.text}${isWrapped ? ' ' : ' | '}${content}`.slice(0, MAX_RESULT_LENGTH);
    } else if (entries.push({ ...line }) > MAX_RESULTS) break;
  }
  return entries.map((entry) => toResult(entry, file));
}
