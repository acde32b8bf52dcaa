import { readLabel } from './labels.ts';
import { endsWithColon, isNumberedPart, trailingLabel } from './line-roles.ts';
import type { Line } from './syntax/lines.ts';
import { isOpening, textAt, textOf } from './syntax/tokens.ts';
import { KINDS_OF_PARENT } from './syntax/words.ts';

/**
 * What a heading or lead-in says of the issues listed under it.
 * - `children` says outright that they are children: "Sub-issues".
 * - `work` calls them the work to be done: "Tasks", "Phase 2".
 * - `background` lists them for information, so only a task list there counts: "Context".
 * - `other` gives them another part: "Dependencies", "Acceptance criteria".
 */
export type Section = 'children' | 'work' | 'background' | 'other' | undefined;

const MAX_NAME_TOKENS = 5;
const MAX_LABEL_TOKENS = 8;
const MAX_LEAD_IN_TOKENS = 40;

function anyOf(...patterns: string[]): RegExp {
  return new RegExp(`(?:^| )(?:${patterns.join('|')})(?= |$)`);
}

const PARTS = '(?:issue|task|ticket|epic|feature|item|storie)s?';
const CHILDREN = anyOf(
  `(?:sub ?|child |children )${PARTS}|^(?:(?:its|the|open|planned|direct) )?children`,
  `(?:tracked|constituent) ${PARTS}|${PARTS} (?:in|under|of|for) this (?:epic|umbrella|tracker|initiative)`,
  'this (?:epic|umbrella) (?:contains|includes|comprises|consists of|covers|tracks|groups)',
  '(?:split|broken|divided|decomposed)(?: up| down)? into',
);
const WORK = anyOf(
  'tasks|task ?list|to ?dos?|stories|work ?(?:items|streams?|packages)|breakdown|deliverables|slices|phases',
  '(?:execution|implementation|dependency|merge|suggested|recommended) order',
);
const TRACKING = anyOf('(?:tracks|to track|tracking) (?:the following|these)');
const SIBLINGS = anyOf('siblings?|other|series|sister|parent');
const OTHER = anyOf(
  'depend(?:s|ents?|ency|encies)|(?:un)?block(?:s|ed|ers?|ing)|pre ?req(?:uisite)?s?|requires|waiting|upstream|downstream',
  'related|relat(?:es|ions|ionships?)|references?|refs|see|similar|duplicates?|super[sc]ede[sd]|replaces|affect(?:s|ed)',
  `(?:with|to) other ${PARTS}|^other epics`,
  'siblings?|series|^parent|part of|follow ?ups?|prs|pull requests|enables|unlocks',
  'acceptance|criteria|definition of done|done when|^(?:test plan|verification)',
  'out of scope|not in scope|non goals?|not (?:included|part|covered)|excluded|future|alternatives|options',
);
const BACKGROUND = anyOf(
  'context|background|problem|motivation|why|evidence|history|notes?|prior|previous|already|current state',
  'examples?|links|linked|sources?|resources|risks?|questions?|decisions?|discussions?|solutions?|known',
);

/** The words of a line without its bracketed notes, which may say anything: "Phase 2 (depends on phase 1)". */
function withoutNotes(line: Line): Line {
  const note = line.findIndex(({ text }, at) => at > 0 && isOpening(text));
  return note < 0 || line.length > MAX_LEAD_IN_TOKENS ? line : line.slice(0, note);
}

/** For a heading, or a line that ends with a colon or is short enough to be a label. */
export function sectionOf(line: Line): Section {
  if (line.length > MAX_LEAD_IN_TOKENS) return sectionOf(line.slice(-MAX_LEAD_IN_TOKENS));
  const label = readLabel(line) ?? trailingLabel(line);
  if (label?.type === 'child_of' && KINDS_OF_PARENT.has(textAt(line, 0))) return 'background';
  if (label?.type) return label.type === 'parent_of' ? 'children' : 'other';
  const words = withoutNotes(line);
  const text = textOf(words);
  // "Sub-issues of #10" are that issue's.
  if (CHILDREN.test(text))
    return SIBLINGS.test(text) || / of $/.test(text.replace(/ :$/, '')) ? 'other' : 'children';
  if (isNumberedPart(line) || / order(?= |$)/.test(text))
    return WORK.test(text) || isNumberedPart(line) ? 'work' : undefined;
  // "Epic: upgrade the dependencies" is the title.
  if (/^(?:epic|tracking|umbrella)(?: \S+)? [:-] ./.test(text)) return undefined;
  // "This tracks the work related to the move:" does not call the list related.
  const said = words.length > MAX_LABEL_TOKENS ? text.replace(/ related to (?!this)/, ' ') : text;
  if (OTHER.test(said) || (SIBLINGS.test(text) && WORK.test(text))) return 'other';
  // In a sentence the word must open or end it: not "Scheduled tasks fail in these reports:".
  const ends =
    words.length > MAX_NAME_TOKENS ? `${textOf(words, 0, 1)} | ${textOf(words, words.length - 3)}` : text;
  if (WORK.test(ends) || TRACKING.test(text)) return 'work';
  return words.length <= MAX_LABEL_TOKENS && BACKGROUND.test(text) ? 'background' : undefined;
}

export function mayIntroduceList(line: Line): boolean {
  if (textAt(line, line.length - 1) === '.') return false;
  const words = withoutNotes(line);
  return endsWithColon(line) || (words.length <= MAX_LABEL_TOKENS && !words.some(({ ref }) => ref));
}

/** The section that `inner` opens inside `outer`. "Phase 1" changes nothing under "Dependencies" or "Sub-issues". */
export function within(outer: Section, inner: Section): Section {
  if (inner === 'children' || inner === 'other') return inner;
  return outer === 'children' || outer === 'other' ? outer : (inner ?? outer);
}
