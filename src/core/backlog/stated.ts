import { remembering } from '../../lib/collections.ts';
import type { Issue } from './issue.ts';
import { labelReader } from './labels/infer.ts';
import { withLineBreaks } from './relationships/index.ts';

/** A part of a title that stands apart as a label does: `[P0]`, `Question:`, or the scope of `bug(critical):`. */
export interface TitleTag {
  text: string;
  form: 'bracket' | 'colon' | 'scope' | 'remark';
}

const NO_TAGS: readonly TitleTag[] = [];
const LEADING =
  /^[^\p{L}\d[(【]*(?:[[(【]([^\])】]{1,30})[\])】]|([\p{L}\d ]{1,24}?)(?:\(([^)]{1,20})\))?!?(?::|\s[-–—|]\s))/u;
const TRAILING = /(?:[[(【]([^[\]()【】]{1,30})[\])】]|\s[-–—]\s(\p{Lu}{3,12}))\s*$/u;
const MAX_TAGS = 4;

export function tagsOf(title: string): readonly TitleTag[] {
  if (!/[:[(【|–—]| - /.test(title)) return NO_TAGS;
  const tags: TitleTag[] = [];
  let rest = title;
  for (let match = LEADING.exec(rest); match && tags.length < MAX_TAGS; match = LEADING.exec(rest)) {
    const [whole, bracketed, named, scope] = match;
    tags.push(bracketed ? { text: bracketed, form: 'bracket' } : { text: named ?? '', form: 'colon' });
    if (scope) tags.push({ text: scope, form: 'scope' });
    rest = rest.slice(whole.length);
  }
  const [, bracketed, dashed] = TRAILING.exec(title) ?? [];
  const last = bracketed ?? dashed;
  return last ? [...tags, { text: last, form: title.trimEnd().endsWith(')') ? 'remark' : 'bracket' }] : tags;
}

const FIELD_WORD = /priorit|effort|estimat|complexity|story points/i;
/** `**Priority:** High` on a line, or a heading with the value under it. */
const FIELD =
  /^[^\p{L}\d\n<>`]{0,12}(?:estimated )?(priority|effort|estimate|complexity|story points|(?:time|hours)(?<=estimated \w+))(?: level| estimate)?[*_ \t]{0,6}(?:[:|]|(?=\r?\n))[^\p{L}\d[<#]{0,16}([^\n]{1,60})/gimu;
const EXPLANATION = /\s[-–—]\s|[(,;]|\.\s|\*\*|\s\|/;
/** A template that nobody filled in still lists its choices. */
const CHOICES = /\/|\bor\b|^[[<#]/;
const COLUMNS = /^[^|]+\|[^|:]+\|/;

/** Under "Estimated hours" a number has its unit. */
function labelOf(name: string, value: string): string {
  return /^hours$/i.test(name) ? `time: ${value} hours` : `${name}: ${value}`;
}

const stated = new WeakMap<Issue, string[]>();

/** The priority and effort that a body gives, written as labels: `priority: High`. */
function fieldsOf(issue: Issue): string[] {
  const known = stated.get(issue);
  if (known) return known;
  const matches = FIELD_WORD.test(issue.body) ? [...withLineBreaks(issue.body).matchAll(FIELD)] : [];
  const fields = matches.flatMap(([, name, written = '']) => {
    const [value = ''] = written.split(EXPLANATION);
    return CHOICES.test(value) || COLUMNS.test(written) ? [] : labelOf(name ?? '', value);
  });
  stated.set(issue, fields);
  return fields;
}

const infer = labelReader([]);
const isRank = remembering((tag) => infer(tag)?.grade !== undefined);
const isPriority = remembering((tag) => infer(tag)?.category === 'priority');
/** In capitals, these need no bracket or colon. */
const ALARM = /^\W*(CRITICAL|URGENT|P[0-4])\b/;

/** The tags and fields of an issue that may give a priority or an effort. */
export function ranksStatedBy(issue: Issue): string[] {
  // The time in "Sessions end too early (2 hours)" is no estimate.
  const tags = tagsOf(issue.title).flatMap(({ text, form }) =>
    isRank(text) && (form !== 'remark' || isPriority(text)) ? text : [],
  );
  return tags.concat(ALARM.exec(issue.title)?.[1] ?? [], fieldsOf(issue));
}

/** Whether an issue's own text may give it a priority, which counts only from somebody with triage rights. */
export function statesRank(issue: Issue): boolean {
  return ranksStatedBy(issue).length > 0;
}
