import { CODE_START } from './html.ts';
import { isOtherMatter, isTitle, readLabel, undecorated } from './labels.ts';
import { namesLevel } from './level.ts';
import type { Line } from './lines.ts';
import { readMark } from './marks.ts';

export interface Section {
  /** From the title on. */
  lines: Line[];
  firstRow: number;
  /** The first row after it, unless it runs to the end of the body. */
  endRow: number | undefined;
}

/** Under a title that has no depth of its own, these headings are still its parts. */
const USUAL_DEPTH = 2;

function continuesEvidence(line: Line | undefined): boolean {
  if (!line) return false;
  const name = readLabel(line)?.name;
  return (name !== undefined && name !== 'notes') || namesLevel(line);
}

/** In a body whose titles are bold lines, the next such line that heads no results is the next title. */
function isNextBoldTitle(title: Line, line: Line, next: Line | undefined): boolean {
  const isTitleLike = line.kind === 'heading' || (line.isBold === true && line.depth === 0);
  if (title.kind !== 'text' || !isTitleLike || continuesEvidence(line)) return false;
  const headsResults = next?.kind === 'output' || next?.text.includes(CODE_START) === true;
  return /^[\p{L} ]{1,30}$/u.test(undecorated(line.text)) && !headsResults;
}

function endsSection(title: Line, line: Line, next: Line | undefined): boolean {
  if (isOtherMatter(line) || isNextBoldTitle(title, line, next)) return true;
  if (line.kind === 'rule') return !continuesEvidence(next) && !(next?.startsItem && readMark(next.text));
  if (line.kind !== 'heading' || continuesEvidence(line)) return false;
  return (line.headingDepth ?? 0) <= (title.headingDepth ?? USUAL_DEPTH);
}

function sectionAt(lines: Line[], start: number, title: Line): Section {
  const opener = title.kind === 'summary' && lines[start - 1]?.kind === 'open' ? lines[start - 1] : undefined;
  const upTo = (end: number, endRow: number | undefined): Section => ({
    lines: lines.slice(start, end),
    firstRow: (opener ?? title).row,
    endRow,
  });
  const opened: number[] = [];
  for (let index = start + 1, line = lines[index]; line; line = lines[++index]) {
    if (line.kind === 'open') opened.push(index);
    else if (line.kind === 'close') {
      if (opened.pop() === undefined) return upTo(index, opener ? line.row + 1 : line.row);
    } else if (!opener && !isTitle(line) && endsSection(title, line, lines[index + 1])) {
      const end = line.kind === 'summary' ? (opened.at(-1) ?? index) : index;
      return upTo(end, lines[end]?.row);
    }
  }
  return upTo(lines.length, undefined);
}

/** Every one counts, so that a passing section cannot cover for a failing one. */
export function findSections(lines: Line[]): Section[] {
  const sections: Section[] = [];
  for (let index = 0, line = lines[0]; line; line = lines[++index]) {
    if (!isTitle(line)) continue;
    const section = sectionAt(lines, index, line);
    sections.push(section);
    index += section.lines.length - 1;
  }
  return sections;
}
