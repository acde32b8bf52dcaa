import type { Field } from './fields.ts';
import { CODE_START } from './html.ts';
import { asCode, codeSpans, replaceCode, tidy, withoutCode } from './inline.ts';
import { namesLevel } from './level.ts';
import { isOwnWords, type Line } from './lines.ts';
import { isLegend, type Outcome, readMark, saysFailed, saysPassed, withoutMarks } from './marks.ts';
import { isPlaceholder, isPlaceholderCommand } from './placeholders.ts';
import { couldBeCommand, isKnownCommand } from './shell.ts';
import { isStamp } from './stamp.ts';

/** One command that the author lists, and all that is said of it. */
export interface Entry {
  command: string;
  outcome: Outcome;
  remark: string;
  /** The author's words on the lines that belong to the item. */
  details: string[];
  /** What is pasted or said below it, up to the next command. */
  output: string[];
  /** It has the form that `signalbox verify` gives to a command that exited with 0. */
  isRecorded: boolean;
}

const RECORDED = /^✅ \uE000[^\uE001]*\uE001 — exit 0 in [\d.]+ s\b/;
const END_OF_BARE_COMMAND = / (?:[-–—→|#]|->|=>) |: | \(|[✅❌✔✓]| (?:pass(?:ed|es)?|ok|failed)\b|$/iu;
const MAX_COMMANDS_IN_LINE = 8;

export function isRecorded(line: Line): boolean {
  return RECORDED.test(line.text);
}

/** Puts a command that was written without backticks into code. */
export function withBareCommand(text: string): string {
  const start =
    /^(?:\[[ x]\]|:\w{1,30}:|PASS(?:ED)?\b|ran |[^\p{L}\p{N}.<[\uE000]){0,12}/iu.exec(text)?.[0] ?? '';
  const rest = text.slice(start.length);
  const command = rest.slice(0, rest.search(END_OF_BARE_COMMAND)).trim();
  const isSentence = /^(?:make sure|go (?:to|through)|just )/.test(command);
  const isCommand = (isKnownCommand(command) && !isSentence) || (command !== '' && isPlaceholder(command));
  return isCommand && !command.includes(CODE_START)
    ? `${start}${asCode(command)}${rest.slice(command.length)}`
    : text;
}

function commandsIn(text: string, isMarked: boolean): string[] {
  const spans = codeSpans(text).slice(0, MAX_COMMANDS_IN_LINE);
  const [first] = spans;
  if (first === undefined) return [];
  const lead = withoutMarks(text.slice(0, text.indexOf(CODE_START)));
  const isLeading = /^\W*$|[:|–—-]$|^\W{0,3}(?:ran|run|pass(?:ed)?|ok)\W{0,3}$/i.test(lead);
  const isPlausible =
    isPlaceholderCommand(first) || (couldBeCommand(first) && (isMarked || first.includes(' ')));
  return spans.filter((span, index) => isKnownCommand(span) || (index === 0 && isLeading && isPlausible));
}

function outcomeOf(mark: Outcome | undefined, remark: string): Outcome | undefined {
  if (mark) return mark;
  if (saysFailed(remark)) return 'failed';
  return saysPassed(remark) ? 'passed' : undefined;
}

function entriesOn(line: Line, isUnderCommand: boolean): Entry[] {
  const mark = readMark(line.text);
  const text = isUnderCommand ? line.text : withBareCommand(line.text);
  const found = isRecorded(line) ? codeSpans(text).slice(0, 1) : commandsIn(text, mark !== undefined);
  const commands = isUnderCommand && !isRecorded(line) ? found.filter(isKnownCommand) : found;
  const rest = replaceCode(text, (code) => (commands.includes(code) ? ' ' : asCode(code)));
  const remark = tidy(replaceCode(withoutMarks(rest), (code) => code)).replace(/^[-–—:|→ ]+/, '');
  const outcome = outcomeOf(mark, remark);
  const isListed =
    (line.startsItem && !isUnderCommand) ||
    (text.startsWith(CODE_START) && !/^(?:is|are|was|does|needs|runs|covers)\b/.test(remark));
  const isAside = isUnderCommand ? mark === undefined : outcome === undefined;
  if (isAside && !isListed) return [];
  const shared = { outcome: outcome ?? 'unmarked', remark, isRecorded: isRecorded(line) };
  if (commands.length > 0)
    return commands.map((command) => ({ ...shared, command, details: [], output: [] }));
  const isFailure = mark === 'failed' && !isUnderCommand && !namesLevel(line);
  return isFailure ? [{ ...shared, command: remark, remark: '', details: [], output: [] }] : [];
}

function addDetail(entry: Entry, owner: Line, line: Line): void {
  const isUndecided = entry.outcome === 'unmarked' && readMark(owner.text) === undefined;
  const mark = readMark(line.text);
  if (isUndecided || mark === 'failed') entry.outcome = outcomeOf(mark, withoutCode(line.text)) ?? 'unmarked';
  entry.details.push(withoutMarks(replaceCode(line.text, (code) => code)));
}

export interface Listing {
  entries: Entry[];
  /** What is said or pasted before any command, or in notes. */
  loose: string[];
}

export function readEntries(fields: Field[]): Listing {
  const listing: Listing = { entries: [], loose: [] };
  let owner: Line | undefined;
  for (const field of fields.filter(({ name }) => name !== 'realService')) {
    for (const line of field.lines) {
      if (isLegend(withoutCode(line.text)) || isStamp(line)) continue;
      const last = listing.entries.at(-1);
      const isFencedList =
        line.kind === 'output' && owner?.kind !== 'text' && readMark(line.text) !== undefined;
      const isLevelValue = field.name === 'level' && line === field.lines[0] && !line.startsItem;
      const isListing = (field.name !== 'notes' && !isLevelValue) || readMark(line.text) !== undefined;
      const isNested = owner !== undefined && line.depth > owner.depth;
      const fenced = { ...line, text: line.text.replace(/`([^`]*)`/g, asCode('$1')) };
      let found: Entry[] = [];
      if (isFencedList) found = entriesOn(fenced, false);
      else if (isOwnWords(line) && isListing) found = entriesOn(line, isNested && owner?.startsItem === true);
      if (found.length > 0) {
        listing.entries.push(...found);
        owner = line;
      } else if (!last || !owner || field.name === 'notes') listing.loose.push(line.text);
      else if (isOwnWords(line) && (isNested || isResultOf(owner, line))) addDetail(last, owner, line);
      else last.output.push(isOwnWords(line) ? withoutMarks(line.text) : line.text);
    }
  }
  return listing;
}

function isResultOf(owner: Line, line: Line): boolean {
  if (/^\W{0,3}(?:result|status|outcome)\b/i.test(line.text)) return true;
  if (line.startsItem) return false;
  return owner.depth > 0 ? line.depth === owner.depth : readMark(line.text) !== undefined;
}
