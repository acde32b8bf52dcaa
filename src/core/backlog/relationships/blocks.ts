import type { Heading, Html, List, Paragraph, Root, RootContent } from 'mdast';
import type { Home } from '../../tracker/ref.ts';
import { readEntry } from './entries.ts';
import type { Findings } from './findings.ts';
import { groupsEntries, type Label, readLabel } from './labels.ts';
import {
  announcesOptions,
  announcesOtherWork,
  attributesQuote,
  endsWithColon,
  introducesReport,
  isNumberedPart,
  keepsLabel,
  namesPlanPart,
  titlesOther,
  trailingLabel,
} from './line-roles.ts';
import { type Plan, planOf, reportTrailer } from './plans.ts';
import { StatementReader } from './statements.ts';
import { isReleaseNotesHeading, type Line, LineReader } from './syntax/lines.ts';
import { isQuotation } from './syntax/quotes.ts';
import { sentencesOf } from './syntax/sentences.ts';
import { readTable } from './tables.ts';

/** What the surrounding blocks say about a line: a label over it, that it is about something else, or nothing. */
type Scope = Label | 'foreign' | undefined;

/** The state of reading one run of sibling blocks. */
interface Flow {
  /** From the heading or parent item; it lasts until something ends it. */
  section: Scope;
  /** From the line just read; it overrides the section for the lines and the one block that follow. */
  leadIn: { scope: Scope } | undefined;
  /** Whether the line just read attributes what follows to someone else. */
  attributed: boolean;
  /** Whether the line just read mentioned another issue, which "it" might mean. */
  mentionedOther: boolean;
  /** Whether the lines just read spoke of some thing other than this issue. */
  hasTopic: boolean;
  /** Whether the blocks are those of a list item. */
  listed: boolean;
}

function newFlow(section: Scope, listed: boolean): Flow {
  return { section, leadIn: undefined, attributed: false, mentionedOther: false, hasTopic: false, listed };
}

/** All that a part with a heading of its own takes from its surroundings. */
function foreignOrNone(scope: Scope): Scope {
  return scope === 'foreign' ? scope : undefined;
}

function labelOf(scope: Scope): Label | undefined {
  return scope === 'foreign' ? undefined : scope;
}

function currentScope(flow: Flow): Scope {
  return flow.leadIn ? flow.leadIn.scope : flow.section;
}

class BlockReader {
  readonly #lines: LineReader;
  readonly #findings: Findings;
  readonly #plan: Plan;
  #underOtherWork = false;
  #underOptions = false;

  constructor(root: Root, home: Home, findings: Findings) {
    this.#lines = new LineReader(home);
    this.#findings = findings;
    this.#plan = planOf(root, home);
  }

  read(blocks: RootContent[], section: Scope, listed: boolean): Flow {
    const flow = newFlow(section, listed);
    let headings: { depth: number; scope: Scope }[] = [];
    for (const [index, block] of blocks.entries()) {
      if (block.type === 'paragraph') {
        const lines = this.#lines.read(block.children);
        if (flow.section === 'foreign' && this.#plan.trailers.includes(block)) {
          for (const line of lines) reportTrailer(line, this.#findings);
        }
        this.#paragraph(lines, flow, listed && index === 0);
        continue;
      }
      if (block.type === 'html') {
        if (closesDetails(block)) Object.assign(flow, newFlow(section, listed));
        this.#paragraph(this.#lines.read([block]), flow, false);
        continue;
      }
      if (block.type === 'heading') {
        headings = headings.filter(({ depth }) => depth < block.depth);
        flow.section = this.#heading(block, headings.at(-1)?.scope ?? foreignOrNone(section));
        headings.push({ depth: block.depth, scope: flow.section });
      } else if (block.type === 'thematicBreak') {
        flow.section = section;
      } else {
        this.#container(block, flow, blocks[index + 1]);
      }
      Object.assign(flow, newFlow(flow.section, listed));
    }
    return flow;
  }

  #container(block: RootContent, flow: Flow, next: RootContent | undefined): void {
    const scope = currentScope(flow);
    if (block.type === 'list') {
      this.#list(block, scope);
    } else if (block.type === 'blockquote') {
      const quoted = scope === 'foreign' || isQuotation(block, flow.attributed, next);
      this.read(block.children, quoted ? 'foreign' : flow.leadIn?.scope, false);
    } else if (block.type === 'table') {
      const rows = block.children.map((row) => row.children.map((cell) => this.#lines.read(cell.children)));
      if (scope !== 'foreign') readTable(rows, scope, this.#findings);
    }
  }

  #heading(heading: Heading, above: Scope): Scope {
    const lines = this.#lines.read(heading.children);
    // A rule of dashes straight under a paragraph makes all of it a heading.
    const line = lines.pop() ?? [];
    this.#lines.underReleaseNotes = isReleaseNotesHeading(line);
    this.#underOtherWork = announcesOtherWork(line);
    this.#underOptions = announcesOptions(line);
    // What a part of a plan depends on, the whole does not.
    if (this.#plan.depths.has(heading.depth) && namesPlanPart(line)) return 'foreign';
    // A top-level heading that starts with a number is usually this issue's own title.
    if (above === 'foreign' || (heading.depth > 1 && titlesOther(line))) return 'foreign';
    this.#paragraph([...lines, line], newFlow(undefined, false), false);
    const label = readLabel(line);
    if (label) return label.type === 'related_to' ? { ...label, broad: true } : label;
    return above && groupsEntries(line, { ...above, broad: true }) ? above : undefined;
  }

  #list(list: List, outer: Scope): void {
    // A task list under "Epic" or "Tracking issue" is of children. Nothing has several parents to tick off.
    const isTaskList = list.children.length > 1 && list.children.every(({ checked }) => checked !== null);
    let scope = isTaskList && labelOf(outer)?.type === 'child_of' ? undefined : outer;
    for (const item of list.children) {
      const [first] = item.children;
      const flow = this.read(item.children, scope, true);
      // A label straight under a list is parsed as the tail of the last item, yet governs the next ones.
      if (flow.leadIn && flow.leadIn.scope !== 'foreign') {
        const isOwnLine = first?.type === 'paragraph' && hasSeveralLines(first);
        if (isOwnLine || (flow.leadIn.scope && item.children.length === 1)) scope = flow.leadIn.scope;
      }
    }
  }

  #paragraph(lines: Line[], flow: Flow, opensItem: boolean): void {
    // A title reaches over the lines and the list under it, but not into another paragraph.
    if (lines.length > 0 && flow.leadIn?.scope === 'foreign' && !flow.listed) flow.leadIn = undefined;
    lines.forEach((line, index) => {
      if (flow.section === 'foreign') return;
      this.#line(line, flow, opensItem && index === 0);
      flow.attributed = attributesQuote(line, labelOf(flow.leadIn?.scope) !== undefined);
    });
  }

  #line(line: Line, flow: Flow, opensItem: boolean): void {
    const scope = currentScope(flow);
    // Under a label, a further field at the margin is parsed as the tail of the entry above it.
    const isFurtherField =
      flow.section !== undefined && flow.listed && !opensItem && line.some(({ text }) => text === ':');
    if (scope === 'foreign' && !isFurtherField) return;

    const ownLabel = trailingLabel(line);
    const sentences = sentencesOf(line);
    const label = labelOf(scope);
    if (label && !ownLabel && readEntry(sentences[0] ?? [], label, this.#findings)) {
      if (opensItem) flow.leadIn = { scope: 'foreign' };
      return;
    }

    const listed = opensItem || this.#underOtherWork || announcesOtherWork(line) || isNumberedPart(line);
    const statements = new StatementReader(this.#findings, {
      listed,
      itIsAmbiguous: flow.mentionedOther,
      hasTopic: flow.hasTopic,
      isUnderLabel: label !== undefined && label.type !== 'related_to',
      weighsOptions: this.#underOptions,
    });
    statements.read(sentences);
    flow.mentionedOther = statements.mentionedOther;
    flow.hasTopic = statements.hasTopic;

    const isOther = statements.mentionedOther && (opensItem || titlesOther(line));
    const introducesOther = introducesReport(line) || (endsWithColon(line) && announcesOptions(line));
    if (isOther || (!ownLabel && introducesOther)) flow.leadIn = { scope: 'foreign' };
    else if (ownLabel) flow.leadIn = { scope: ownLabel };
    else if (label && opensItem) flow.leadIn = { scope: groupsEntries(line, label) ? label : undefined };
    else if (label && keepsLabel(line, label) && (!flow.leadIn || endsWithColon(line))) return;
    else if (scope) {
      flow.leadIn = { scope: undefined };
      if (!flow.listed) flow.section = undefined;
    }
  }
}

function closesDetails(html: Html): boolean {
  return /^\s*<\/details>/i.test(html.value);
}

function hasSeveralLines(paragraph: Paragraph): boolean {
  return paragraph.children.some(
    (node) => node.type === 'break' || (node.type === 'text' && node.value.includes('\n')),
  );
}

export function readBlocks(root: Root, home: Home, findings: Findings): void {
  new BlockReader(root, home, findings).read(root.children, undefined, false);
}
