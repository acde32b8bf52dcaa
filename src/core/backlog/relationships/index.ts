import { splitFrontMatter } from '../../../lib/markdown/front-matter.ts';
import { normalizeDocument } from '../../../lib/markdown/normalize.ts';
import { parseMarkdown } from '../../../lib/markdown/parse.ts';
import type { Home, Ref } from '../../tracker/ref.ts';
import { readBlocks } from './blocks.ts';
import { readChildLists } from './child-lists.ts';
import { callsItselfEpic, mayListChildren } from './child-signs.ts';
import { excerpt, Findings } from './findings.ts';
import { readField } from './front-matter.ts';
import { passagesOf } from './passages.ts';
import { OPENS_WITH_SEQUENCE, readOpeningSequence } from './sequences.ts';
import { readStockWording } from './stock-wordings.ts';
import { MAX_BODY_LENGTH } from './syntax/limits.ts';
import { withLineBreaks } from './syntax/line-breaks.ts';
import type { Declaration, Relationships } from './syntax/types.ts';

export { MAX_BODY_LENGTH, MAX_RANGE, MAX_REFERENCES } from './syntax/limits.ts';
export { withLineBreaks } from './syntax/line-breaks.ts';
export { findRefs } from './syntax/scan.ts';
export type { Declaration, Relationships, RelationType, Unclear } from './syntax/types.ts';

/** A reference, front matter, or a number near a keyword. A body with none of them is not parsed. */
const WORTH_PARSING =
  /^\s*---|(?:# ?|gh-|(?:issues?|pulls?|prs?)[/ ])\d|(?:depend|blocked|waiting)\D{0,30}\d/i;
/** What most such bodies have, and far quicker to find. */
const PLAIN_REFERENCE = /#\d/;
const PULL_FIELD = /^\**(?:PR|pull request)\**:[^\n]{0,200}\/pull\/\d/im;
/** Looked for one by one, which is several times quicker than a pattern. */
const ODD_SPACES = [...'\r\uFEFF\u200B\u00A0\u202F'];

/** The issue whose body is read. It tells an epic from a task, and a list of siblings from one of children. */
export interface Subject {
  ref: Ref;
  title: string;
}

/** The edges that an issue's body declares, once each and in order of appearance, with listed children last. */
export function readRelationships(body: string, home: Home, subject?: Subject): Relationships {
  return readWith(body, home, subject, (markdown, findings) => {
    for (const passage of passagesOf(markdown))
      if (!readStockWording(passage, findings)) readBlocks(parseMarkdown(passage), home, findings);
  });
}

/** The same answer with no shortcut, which the tests hold the shortcuts to. */
export function readRelationshipsInFull(body: string, home: Home, subject?: Subject): Relationships {
  return readWith(body, home, subject, (markdown, findings) =>
    readBlocks(parseMarkdown(markdown), home, findings),
  );
}

function readWith(
  body: string,
  home: Home,
  subject: Subject | undefined,
  readStatements: (markdown: string, findings: Findings) => void,
): Relationships {
  if (body.length > MAX_BODY_LENGTH) {
    return { declarations: [], unclear: [{ reason: 'body-too-long', text: excerpt(body.slice(0, 200)) }] };
  }
  const text = withLineBreaks(
    ODD_SPACES.some((space) => body.includes(space)) ? withPlainSpaces(body) : body,
  );
  const findings = new Findings();
  if (!PLAIN_REFERENCE.test(text) && !WORTH_PARSING.test(text)) return findings.result();
  const markdown = readFrontMatter(text, home, findings);
  const title = subject?.title ?? '';
  const opensWithSequence = OPENS_WITH_SEQUENCE.test(markdown);
  const hasList = mayListChildren(markdown, title);
  if (opensWithSequence || hasList) {
    const root = parseMarkdown(markdown);
    if (opensWithSequence) readOpeningSequence(root, home, findings);
    readBlocks(root, home, findings);
    if (hasList)
      readChildLists(root, home, { ref: subject?.ref, isEpic: callsItselfEpic(markdown, title) }, findings);
  } else {
    readStatements(markdown, findings);
  }
  return withoutTrackedPull(findings.result(), text);
}

/** Returns what is left to read as markdown, where a sentence among the fields still counts. */
function readFrontMatter(text: string, home: Home, findings: Findings): string {
  if (!text.trimStart().startsWith('---')) return text;
  const { fields, strays, body } = splitFrontMatter(text);
  for (const field of fields) readField(field, home, findings);
  return [...strays, body.text].join('\n\n');
}

/** An issue with a "PR:" field that links to a pull request reports on it, so what supersedes is that pull request. */
function withoutTrackedPull(found: Relationships, body: string): Relationships {
  const supersedes = ({ type }: Declaration): boolean => type === 'supersedes';
  if (!found.declarations.some(supersedes) || !PULL_FIELD.test(body)) return found;
  return { ...found, declarations: found.declarations.filter((each) => !supersedes(each)) };
}

function withPlainSpaces(body: string): string {
  return normalizeDocument(body)
    .replace(/[\uFEFF\u200B]/g, '')
    .replace(/[\u00A0\u202F]/g, ' ');
}
