import type { Heading, Root, RootContent } from 'mdast';
import type { Home } from '../../tracker/ref.ts';
import { Findings } from './findings.ts';
import { isNumberedPart, namesPlanPart } from './line-roles.ts';
import { StatementReader } from './statements.ts';
import { type Line, LineReader } from './syntax/lines.ts';
import { sentencesOf } from './syntax/sentences.ts';
import { isBinding } from './syntax/types.ts';

/** Room for a relationship, a closing keyword and a signature. */
const MAX_TRAILERS = 3;

/** How a body lays out the parts of a plan: "Phase 1", "Phase 2". */
export interface Plan {
  /** The heading levels that have several parts. A single part is the issue's own title. */
  depths: Set<number>;
  /** The paragraphs that end the body, which may speak of the last part or of the whole. */
  trailers: RootContent[];
}

function closingParagraphs(root: Root): RootContent[] {
  const blocks = root.children.filter(({ type }) => type !== 'html' && type !== 'definition');
  return blocks.slice(blocks.findLastIndex(({ type }) => type !== 'paragraph') + 1).slice(-MAX_TRAILERS);
}

export function planOf(root: Root, home: Home): Plan {
  const lines = new LineReader(home);
  const [seen, depths] = [new Set<number>(), new Set<number>()];
  let lastPart: Line = [];
  for (const heading of root.children.filter((block): block is Heading => block.type === 'heading')) {
    const part = lines.read(heading.children).find(namesPlanPart);
    if (!part) continue;
    (seen.has(heading.depth) ? depths : seen).add(heading.depth);
    lastPart = part;
  }
  // Text under a part that has an issue of its own is plainly about that issue.
  const endsOpen = depths.size > 0 && isNumberedPart(lastPart) && !lastPart.some(({ ref }) => ref);
  return { depths, trailers: endsOpen ? closingParagraphs(root) : [] };
}

/** Reports a trailer that would have added an edge, had it stood outside the plan. */
export function reportTrailer(line: Line, findings: Findings): void {
  const trial = new Findings();
  new StatementReader(trial, { listed: false, itIsAmbiguous: true, hasTopic: false }).read(sentencesOf(line));
  const { declarations, unclear } = trial.result();
  const isLost = declarations.some(({ type, to }) => isBinding(type) && !findings.has(type, to));
  if (isLost || unclear.length > 0) findings.report('not-understood', line);
}
