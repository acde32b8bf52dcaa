import { parseMarkdown } from '../../markdown/parse.ts';
import type { Home, Ref } from '../ref.ts';
import { readBlocks } from './blocks.ts';
import { type Owner, readChildLists } from './child-lists.ts';
import { callsItselfEpic, mayListChildren } from './child-signs.ts';
import { excerpt, Findings } from './findings.ts';
import { readFrontMatter } from './front-matter.ts';
import { MAX_BODY_LENGTH } from './limits.ts';
import { withLineBreaks } from './line-breaks.ts';
import { passagesOf } from './passages.ts';
import { readStockWording } from './stock-wordings.ts';
import type { Relationships } from './types.ts';

export { MAX_BODY_LENGTH, MAX_RANGE, MAX_REFERENCES } from './limits.ts';
export { withLineBreaks } from './line-breaks.ts';
export { findRefs } from './scan.ts';
export type { Declaration, Relationships, RelationType, Unclear } from './types.ts';

/** A reference, front matter, or a number near a keyword. A body with none of them is not parsed. */
const WORTH_PARSING = /^---|(?:# ?|gh-|(?:issues?|pulls?|prs?)[/ ])\d|(?:depend|blocked|waiting)\D{0,30}\d/i;
/** Looked for one by one, which is several times quicker than a pattern. */
const ODD_SPACES = [...'\r\uFEFF\u200B\u00A0\u202F'];

/** The issue whose body is read. It tells an epic from a task, and a list of siblings from one of children. */
export interface Subject {
  ref: Ref;
  title: string;
}

/** The edges that an issue's body declares, once each and in order of appearance, with listed children last. */
export function readRelationships(body: string, home: Home, subject?: Subject): Relationships {
  return readWith(body, home, subject, (markdown, owner, findings) => {
    if (mayListChildren(markdown, owner.isEpic)) readWhole(markdown, home, owner, findings);
    else
      for (const passage of passagesOf(markdown))
        if (!readStockWording(passage, findings)) readBlocks(parseMarkdown(passage), home, findings);
  });
}

/** The same answer with no shortcut, which the tests hold the shortcuts to. */
export function readRelationshipsInFull(body: string, home: Home, subject?: Subject): Relationships {
  return readWith(body, home, subject, (markdown, owner, findings) =>
    readWhole(markdown, home, owner, findings),
  );
}

function readWhole(markdown: string, home: Home, owner: Owner, findings: Findings): void {
  const root = parseMarkdown(markdown);
  readBlocks(root, home, findings);
  readChildLists(root, home, owner, findings);
}

function readWith(
  body: string,
  home: Home,
  subject: Subject | undefined,
  read: (markdown: string, owner: Owner, findings: Findings) => void,
): Relationships {
  if (body.length > MAX_BODY_LENGTH) {
    return { declarations: [], unclear: [{ reason: 'body-too-long', text: excerpt(body.slice(0, 200)) }] };
  }
  const text = withLineBreaks(
    ODD_SPACES.some((space) => body.includes(space)) ? withPlainSpaces(body) : body,
  );
  const findings = new Findings();
  if (WORTH_PARSING.test(text)) {
    const owner = { ref: subject?.ref, isEpic: callsItselfEpic(text, subject?.title ?? '') };
    read(readFrontMatter(text, home, findings), owner, findings);
  }
  return findings.result();
}

function withPlainSpaces(body: string): string {
  return body
    .replace(/[\uFEFF\u200B]/g, '')
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00A0\u202F]/g, ' ');
}
