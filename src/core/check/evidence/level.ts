import type { Field } from './fields.ts';
import { unmarked } from './inline.ts';
import { undecorated } from './labels.ts';
import { isOwnWords, type Line } from './lines.ts';
import { readMark } from './marks.ts';

export type Level = 1 | 2 | 3;

export const LEVELS: Level[] = [1, 2, 3];
export const LEVEL_NAMES: Record<Level, string> = { 1: 'Docs only', 2: 'Integration', 3: 'End to end' };

const NAMES: Record<Level, RegExp> = {
  1: /^(?:one|doc(?:s|umentation)(?:[ -]only)?)\b/i,
  2: /^(?:two|integration)\b/i,
  3: /^(?:three|end[ -]to[ -]end|e2e)\b/i,
};
const NUMBERED = /^(?:(?:validation|evidence|test(?:ing)?) )?(?:level|lvl|l)[ :=#-]{0,3}(?=\d)/i;
const IN_SENTENCE = /\b(?:validated|verified|tested|this is) (?:at |to |a )?level ([1-3])\b/i;
/** `1 / 2 / 3`, `1-3` or `1 (Docs) | 2 (Integration)`: the choice was never made. */
const MENU =
  /^\d(?: ?\([^()]{0,30}\)| [a-z -]{1,20}?)? ?(?:[/|,]|or) ?(?:level |l)?[1-3]\b(?! \w+ed\b)|^1 ?[-–] ?3\b/i;

function levelOf(value: string): Level | undefined {
  const text = value.replace(/^[^\p{L}\p{N}]{0,6}/u, '').replace(NUMBERED, '');
  if (MENU.test(text)) return undefined;
  const number = /^[1-3](?!\w|\.\d|\?)/.exec(text)?.[0];
  if (number) return Number(number) as Level;
  return /[/|]/.test(text) ? undefined : LEVELS.find((level) => NAMES[level].test(text));
}

function statedLevel(line: Line, isUnderLabel: boolean): Level | undefined {
  if (!isOwnWords(line)) return undefined;
  const text = undecorated(unmarked(line.text));
  const ticked = /\[x\] ?(.{1,30})/i.exec(text)?.[1];
  if (ticked && (isUnderLabel || NUMBERED.test(text))) return levelOf(ticked);
  if (isUnderLabel || NUMBERED.test(text) || /^[1-3] ?[-–—(:] ?(?:doc|integ|end|e2e)/i.test(text))
    return levelOf(text);
  const isNameAlone = LEVELS.some((level) =>
    /^(?: level| \((?:level |l)?\d\))?$/i.test(text.replace(NAMES[level], '')),
  );
  return levelOf((isNameAlone ? text : IN_SENTENCE.exec(text)?.[1]) ?? '');
}

export function namesLevel(line: Line): boolean {
  return statedLevel(line, false) !== undefined;
}

function highest(claims: { level: Level }[]): Level | undefined {
  return LEVELS.findLast((level) => claims.some((claim) => claim.level === level));
}

/** A labelled level wins, then a ticked one, then one that is merely named. */
export function readLevel(fields: Field[]): Level | undefined {
  const claims = fields
    .filter((field) => field.name === 'level' || field.name === 'commands')
    .flatMap((field) =>
      field.lines.flatMap((line, index) => {
        const isUnderLabel = field.name === 'level' && (index === 0 || line.startsItem === true);
        const level = statedLevel(line, isUnderLabel);
        const isLabelled = isUnderLabel && !line.startsItem;
        return level ? [{ level, line, isLabelled, mark: readMark(line.text) }] : [];
      }),
    )
    .filter(
      ({ mark, isLabelled, line }) =>
        mark === undefined || mark === 'passed' || (isLabelled && /\[x\]/i.test(line.text)),
    );
  const listed = claims.filter(({ line }) => line.startsItem);
  const isMenu = new Set(listed.map(({ level }) => level)).size > 1;
  return (
    highest(claims.filter(({ isLabelled }) => isLabelled)) ??
    highest(claims.filter(({ mark }) => mark === 'passed')) ??
    highest(claims.filter(({ line }) => !(isMenu && line.startsItem)))
  );
}
