import type { List, Root, RootContent, Table } from 'mdast';
import { parseMarkdown } from '../../../lib/markdown/parse.ts';
import { type Home, type Ref, refRepo } from '../../tracker/ref.ts';
import { type Entry, entryOf, marksOwnPlace } from './child-entries.ts';
import { mayIntroduceList, type Section, sectionOf, within } from './child-sections.ts';
import type { Findings } from './findings.ts';
import { attributesQuote, isNumberedPart } from './line-roles.ts';
import { type Line, LineReader } from './syntax/lines.ts';
import { isQuotation } from './syntax/quotes.ts';
import { sentencesOf } from './syntax/sentences.ts';
import { textAt, textOf } from './syntax/tokens.ts';

/** What is known of the issue whose body is read. */
export interface Owner {
  ref: Ref | undefined;
  /** It calls itself an epic or a tracking issue, so any list of issues in it is likely its own. */
  isEpic: boolean;
}

interface Row {
  line: Line;
  /** Absent where the line stands for no issue, or its place gives no reason to take it for a child. */
  entry: Entry | undefined;
}

const MAX_FIELD_NAME = 8;
const ISSUE_COLUMN =
  /^(?:#|(?:github |gh |sub |child |tracking )?(?:issue|ticket|task|story|subtask|child)s?(?: .+)?)$/;
const REMARK_COLUMN = /^(?:prs?|pull|notes?|status|after|needs)\b/;
const WORK_COLUMN = /^(?:sub ?(?:issue|task)|child|story|task|phase|wave)/;

class ChildListReader {
  readonly #lines: LineReader;
  readonly #home: Home;
  readonly #owner: Owner;
  readonly #findings: Findings;

  constructor(home: Home, owner: Owner, findings: Findings) {
    this.#lines = new LineReader(home);
    this.#home = home;
    this.#owner = owner;
    this.#findings = findings;
  }

  read(blocks: RootContent[], outer: Section, isUnderEntry = false): void {
    let headings: { depth: number; section: Section }[] = [];
    const titles: Row[] = [];
    let leadIn: Section;
    let isAttributed = false;
    for (const [index, block] of blocks.entries()) {
      const above = headings.at(-1)?.section ?? outer;
      const section = within(above, leadIn);
      if (block.type === 'paragraph' || block.type === 'html') {
        const lines = this.#lines.read(block.type === 'html' ? [block] : block.children);
        isAttributed = attributesQuote(lines.at(-1) ?? [], false);
        if (!isUnderEntry) leadIn = this.#paragraph(lines, above, leadIn);
        continue;
      }
      if (block.type === 'heading') {
        headings = headings.filter(({ depth }) => depth < block.depth);
        const around = headings.at(-1)?.section ?? outer;
        const line = this.#lines.read(block.children).at(-1) ?? [];
        const mayBeChild =
          block.depth > 1 && this.#takesBullets(within(around, isNumberedPart(line) ? 'work' : undefined));
        const entry = mayBeChild ? entryOf(line) : undefined;
        if (entry && around === 'children') this.#declare([{ line, entry }], around);
        else if (entry) titles.push({ line, entry });
        // A top-level heading is usually the issue's title, whose words say nothing of the lists in it.
        const own = block.depth === 1 && index === 0 && line.length > 2 ? undefined : sectionOf(line);
        headings.push({ depth: block.depth, section: within(around, own) });
      } else if (block.type === 'list') {
        this.#list(block, section, isUnderEntry);
      } else if (block.type === 'table') {
        this.#table(block, section);
      } else if (block.type === 'blockquote' && !isQuotation(block, isAttributed, blocks[index + 1])) {
        this.read(block.children, section);
      } else if (block.type === 'code' && block.lang?.toLowerCase() === '[tasklist]') {
        // GitHub once drew this fence as a list of tracked issues.
        this.read(
          parseMarkdown(block.value).children.filter(({ type }) => type === 'list'),
          within(section, 'work'),
        );
      }
      leadIn = undefined;
      isAttributed = false;
    }
    if (titles.length > 1) this.#declare(titles, undefined);
  }

  #takesBullets(section: Section): boolean {
    return section === 'children' || section === 'work' || (section === undefined && this.#owner.isEpic);
  }

  /** Reads fields such as "Children: #1, #2" and lines without bullets, and returns what the last line introduces. */
  #paragraph(lines: Line[], above: Section, given: Section): Section {
    let leadIn = given;
    for (const line of lines) {
      const section = within(above, leadIn);
      if (!line.some(({ ref }) => ref)) {
        if (mayIntroduceList(line)) leadIn = sectionOf(line);
        continue;
      }
      const entry =
        section === 'children' && textAt(line, line.length - 1) !== '.' ? entryOf(line) : undefined;
      if (entry && !entry.isNamedFirst) this.#declare([{ line, entry }], section);
      else if (!this.#fields(line, section)) leadIn = mayIntroduceList(line) ? sectionOf(line) : leadIn;
    }
    return leadIn;
  }

  #fields(whole: Line, around: Section): boolean {
    return sentencesOf(whole).some((sentence) => {
      const colon = sentence.slice(0, MAX_FIELD_NAME).findIndex(({ text }) => text === ':');
      const name = sentence.slice(0, Math.max(0, colon));
      const line = sentence.slice(colon + 1);
      const entry = name.length > 0 ? entryOf(line) : undefined;
      if (!entry || entry.isNamedFirst) return false;
      const own = sectionOf(name);
      // "Sub-task: #1" and "Phase 2: #1" are as often said by a child of its parent.
      const isPlural = /(?:s|children)\b/.test(textOf(name));
      const isOwn =
        own === 'children' ? isPlural : own === 'work' && around !== 'other' && this.#owner.isEpic;
      if (isOwn) this.#declare([{ line, entry }], 'children');
      return isOwn;
    });
  }

  #list(list: List, outer: Section, isUnderEntry: boolean): void {
    let section = outer;
    let rows: Row[] = [];
    for (const { children, checked } of list.children) {
      const [first, ...rest] = children;
      const [line = [], ...further] = first?.type === 'paragraph' ? this.#lines.read(first.children) : [];
      const isTask = typeof checked === 'boolean';
      const entry = section === 'other' ? undefined : entryOf(line);
      const counts = isUnderEntry ? isTask && !entry?.isNamedFirst : isTask || this.#takesBullets(section);
      if (isUnderEntry || !this.#fields(line, section))
        rows.push({ line, entry: counts ? entry : undefined });
      const own = !entry && mayIntroduceList(line) ? sectionOf(line) : undefined;
      // Plain bullets under one of a task's own steps are notes on that step.
      const inner = within(section, own ?? (isTask && !this.#owner.isEpic ? 'background' : undefined));
      this.read(first?.type === 'paragraph' ? rest : children, inner, isUnderEntry || !!entry);
      // A label straight under a list is parsed as the tail of the last item, yet governs the next ones.
      const tail = further.at(-1);
      const next = tail && rest.length === 0 && mayIntroduceList(tail) ? sectionOf(tail) : undefined;
      if (next) {
        this.#declare(rows, section);
        [section, rows] = [within(outer, next), []];
      }
    }
    this.#declare(rows, section);
  }

  #table(table: Table, section: Section): void {
    if (section === 'other') return;
    const [header = [], ...body] = table.children.map((row) =>
      row.children.map((cell) => this.#lines.read(cell.children)[0] ?? []),
    );
    const names = header.map((cell) => textOf(cell));
    const columns = [...header.entries()]
      .filter(([at, cell]) => sectionOf(cell) !== 'other' && !REMARK_COLUMN.test(names[at] ?? ''))
      .map(([at]) => at)
      .filter((at) => body.some((row) => entryOf(row[at] ?? [])));
    const column = columns.find((at) => ISSUE_COLUMN.test(names[at] ?? '')) ?? columns[0];
    if (column === undefined) return;
    const namesWork =
      section === undefined && body.length > 1 && names.some((name) => WORK_COLUMN.test(name));
    if (!namesWork && !this.#takesBullets(section)) return;
    // In a table of keys and values the first cell says what the reference is.
    const rows = body.filter(([key = []]) => column === 0 || key.length > 2 || sectionOf(key) !== 'other');
    this.#declare(
      rows.map((row) => ({ line: row[column] ?? [], entry: entryOf(row[column] ?? []) })),
      section,
    );
  }

  /** Declares the rows of one list, unless the list as a whole shows that they are no children. */
  #declare(rows: Row[], section: Section): void {
    const refs = rows.flatMap(({ entry }) => entry?.items[0]?.refs[0] ?? []);
    // A list that holds the issue itself is of its siblings.
    const isOwnPlace = ({ line, entry }: Row): boolean =>
      entry?.items[0]?.refs[0] === (this.#owner.ref ?? '') || (!this.#owner.isEpic && marksOwnPlace(line));
    if (rows.every(({ entry }) => !entry) || rows.some(isOwnPlace)) return;
    const isCertain = section === 'children' || this.#owner.isEpic;
    // "#1 First point", "#2 Second point"
    if (!isCertain && refs.length > 1 && refs.every((ref, at) => ref === `#${at + 1}`)) return;
    const entries = rows.filter(({ entry }) => entry).length;
    const isListOfIssues = entries > 1 && entries * 2 >= rows.length;
    // One issue among a task's own steps does not make the task a container.
    const isOneStep = entries === 1 && rows.length > 2;
    for (const { line, entry } of rows) {
      if (!entry) continue;
      const isCalledChild =
        sectionOf(line.slice(0, line.findIndex(({ text }) => text === ':') + 1)) === 'children';
      const isMention = entry.isNamedFirst ? !isListOfIssues : isOneStep;
      if (isMention && !isCertain && !isCalledChild) continue;
      for (const { refs: children, fault, start, end } of entry.items) {
        if (fault) this.#findings.report(fault, line, start, end);
        for (const child of children)
          if (isCertain || this.#hasSameOwner(child)) this.#findings.declareChild(child, isCertain);
      }
    }
  }

  /** Another owner's issue in a task list is something to watch upstream. */
  #hasSameOwner(ref: Ref): boolean {
    const [repo, home] = [refRepo(ref), this.#home.repo];
    return repo === undefined || home === undefined || repo.split('/')[0] === home.split('/')[0];
  }
}

/** Reads the children that a body lists. It runs after the statements, to whose references it gives way. */
export function readChildLists(root: Root, home: Home, owner: Owner, findings: Findings): void {
  new ChildListReader(home, owner, findings).read(root.children, undefined);
}
