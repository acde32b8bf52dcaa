/* Signs in raw markdown that a body may list children. A body without them is not searched for any. */

import { remembering } from '../../../lib/collections.ts';
import { namesEpic } from './epic-titles.ts';
import { FOREIGN_KEYWORDS, patternFor } from './syntax/translation.ts';

const SELF_DESCRIPTION = new RegExp(
  `(?:^|[.!] )[#*_> ]{0,9}(?:${[
    String.raw`this (?:epic|umbrella|tracker|(?:meta|tracking|parent)[ -](?:issue|ticket))\b`,
    String.raw`this (?:issue )?is (?:an?|the) (?:\w+ )?(?:epic|umbrella|tracker|(?:meta|tracking|parent)[ -]issue)\b`,
    '(?:epic|umbrella|tracker|(?:umbrella|meta|tracking|parent)[ -](?:issue|ticket|epic)) (?:for|to|tracking) [a-z]',
    String.raw`epic (?:overview|summary|goal|description)\b`,
  ].join('|')})`,
  'im',
);
const OWN_HEADING = /^# ([^#\n]{1,200})\n/;
const EPIC_WORD = /epic|umbrella|track|meta|parent/i;

const REFERENCE = /(?:#|[gG][hH]-|(?:issues|ISSUES)\/)\d/g;
const TASK = /^[^a-z]{0,40}\[[ x]\]/i;
/** What comes before a reference in an item, a heading, a row, a field or a line of references. */
const LISTING = /^[ \t>]*(?:[-+] |\* |#{2,6} |\d+[.)])|[|:：]|^[^a-z]*(?:issues? |\S+)?$/i;
/** How far into a line a listed reference may be. */
const REACH = 400;
/** A word of a `children` or `work` section, or a numbered part of a plan. */
const SECTION_WORD = new RegExp(
  String.raw`\b_{0,2}(?:${[
    String.raw`(?:sub|child)[\W_]{0,5}(?:issue|task|ticket|epic|feature|item|storie)(?!\W+of\W+\d)|children`,
    String.raw`track(?:s|ed|ing)?\W+(?:the|issue|task|ticket|epic|feature|item|stor)|constituent|this\W+(?:epic|umbrella|tracker|initiative)`,
    String.raw`split\W+(?:up|down|into)|broken\W+(?:up|down|into)|divided|decomposed`,
    String.raw`tasks|task[\W_]?list|to[-_ ]?dos?(?![a-z])|stories|work[-_ ]?(?:item|stream|package)|breakdown|deliverables|slices|phases`,
    String.raw`(?:execution|implementation|dependency|merge|suggested|recommended)\W+order`,
    String.raw`(?:issue|task|story|ticket|pr|phase|wave|milestone)[-*_ ]+\d`,
    // The head of a table's column.
    String.raw`(?:child|story|task|phase|wave)[^\n]{0,80}\||(?<=\|[ *_]{0,5})(?:child|story|task|phase|wave)`,
  ].join('|')})`,
  'i',
);
const FOREIGN_SECTION = new RegExp(
  patternFor(FOREIGN_KEYWORDS.filter(({ english }) => english === 'subtasks')),
  'i',
);
/** Such a word opens a heading or a field, so the rest of a line is not searched. */
const FOREIGN_REACH = 32;

export function callsItselfEpic(body: string, title: string): boolean {
  if (namesEpic(title)) return true;
  return (
    EPIC_WORD.test(body) && (SELF_DESCRIPTION.test(body) || namesEpic(OWN_HEADING.exec(body)?.[1] ?? ''))
  );
}

/** The likeliest place for a child in which the body has a reference. */
function placeOfReferences(body: string): 'task' | 'listing' | undefined {
  let place: 'listing' | undefined;
  REFERENCE.lastIndex = 0;
  for (let found = REFERENCE.exec(body); found; found = REFERENCE.exec(body)) {
    const start = body.lastIndexOf('\n', found.index) + 1;
    const before = body.slice(start, Math.min(found.index, start + REACH));
    if (TASK.test(before)) return 'task';
    if (!place && LISTING.test(before)) place = 'listing';
    const end = body.indexOf('\n', found.index);
    if (end < 0) break;
    REFERENCE.lastIndex = end;
  }
  return place;
}

/** Most of a body is sentences and items with nothing under them, which name no section unless they hold a field. */
function mayNameSection(line: string, at: number, lines: string[]): boolean {
  const isLeaf = line.startsWith('- ') && !/^\s/.test(lines[at + 1] ?? '');
  if (line.length < 3 || ((isLeaf || line.endsWith('.')) && !line.includes(':') && !line.includes('：')))
    return false;
  // Lines that differ only in their references have one answer.
  return hasSectionWord(line.includes('#') ? line.replace(/#\d+/g, '#1') : line);
}

const hasSectionWord = remembering(
  (line) => SECTION_WORD.test(line) || FOREIGN_SECTION.test(line.slice(0, FOREIGN_REACH)),
);

export function mayListChildren(body: string, title: string): boolean {
  const place = placeOfReferences(body);
  if (place !== 'listing') return place === 'task';
  return callsItselfEpic(body, title) || body.split('\n').some(mayNameSection);
}
