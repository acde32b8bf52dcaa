import { isTestPath, languageByName } from '../../../../lib/source/languages.ts';
import { matchAt } from '../../../../lib/source/positions.ts';
import type { Citation } from '../shared/types.ts';

const MAX_CITATIONS = 5;
/** Brackets belong to a path only around a whole folder name, as in `app/(shop)/[id]/page.test.ts`. */
const PATH =
  /(?<![\p{L}\d_@.+/-])(?:(?:[\p{L}\d_@.+-]*|\([\w-]+\)|\[[\w.]+\])\/)*[\p{L}\d_@.+-]+\.[A-Za-z]{1,10}(?![\p{L}\d_])/gu;
const LINE = /`?(?::L?|#L|,? \(?lines? |,? L)(\d{1,9})(?:[-–:]L?\d+)?/y;
const NODE_ID = /(?:::|#|:(?=[A-Za-z_]))([\w/:.]*\w)(?:\[[^\]]*\])?(?=[`),;|.]|\s*$| [-–—(|]| and )/y;
const QUOTED_NAME = /`?\s*(?:[>›»→:,(–—-]{1,2}\s*)?(?:"([^"]+)"|“([^”]+)”|'([^']+)')/y;
const TICKED_NAME = /`?\s*[>›»]\s*`([^`]+)`/y;
const BARE_NAME = /`?\s*(?:[>›»]|::)\s*((?:[^>›»`|()]|\([^()]*\))+)/y;
const WORD_NAME = /`?[ ,:]+`?((?:test_|Test[A-Z_])[\w/]*)/y;

/** A citation that can only be meant as a test, unlike a file that the sentence happens to name. */
export function isOfTest({ path, names, isCalledTest }: Citation): boolean {
  return isCalledTest || names.length > 0 || isTestPath(path);
}

function readSuffix(text: string, from: number, citation: Citation): number {
  let at = from;
  const line = matchAt(LINE, text, at);
  if (line) [citation.line, at] = [Number(line[1]), at + line[0].length];
  const id = matchAt(NODE_ID, text, at);
  if (id) [citation.names, at] = [(id[1] ?? '').split(/::|\./), at + id[0].length];
  while (isOfTest(citation) || citation.path.endsWith('.rs')) {
    const name = [QUOTED_NAME, TICKED_NAME, BARE_NAME, WORD_NAME].reduce<RegExpExecArray | null>(
      (found, pattern) => found ?? matchAt(pattern, text, at),
      null,
    );
    if (!name) break;
    citation.names.push(name.slice(1).join('').trim());
    at += name[0].length;
  }
  return at;
}

/** The files that a line cites, and the line without those that are tests or have a line number. */
export function takeCitations(written: string): { citations: Citation[]; rest: string } {
  const text = written
    .replace(/\[([^[\]]*)\]\(([^()\s]*)\)/g, (_link, label: string, url: string) =>
      /\.[a-z]{1,4}\b/.test(label) || !/\/blob\/|^[^:]*$/.test(url) ? label : `${label} (${url})`,
    )
    .replace(/https?:\/\/[^\s/]+\/[^\s/]+\/[^\s/]+\/blob\/[^\s/]+\//g, '')
    .replace(/(?<=\w)\\(?=[A-Za-z])/g, '/')
    .replace(/\\(?=[_[\]])/g, '');
  const citations: Citation[] = [];
  let [rest, end] = ['', 0];
  for (const { 0: path, index } of text.matchAll(PATH)) {
    if (index < end || path.startsWith('//') || languageByName(path) === undefined) continue;
    const citation: Citation = { path, names: [] };
    if (/\btests?: *`?$/i.test(text.slice(Math.max(0, index - 12), index))) citation.isCalledTest = true;
    const next = readSuffix(text, index + path.length, citation);
    citations.push(citation);
    if (isOfTest(citation) || citation.line !== undefined)
      [rest, end] = [`${rest}${text.slice(end, index)} | `, next];
    if (citations.length === MAX_CITATIONS) break;
  }
  return { citations, rest: rest + text.slice(end) };
}
