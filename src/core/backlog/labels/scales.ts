import { wordSet } from '../../../lib/text/words.ts';

/*
 * Every priority is a grade on one scale, on which 0 is critical, 1 high, 2 medium and 3 low, and every effort
 * is a number of working days. A word in `anywhere` means its grade wherever it stands. One in `named` does so
 * only where the label or its siblings name the scale: `minor` alone is a version.
 */

export interface Scale {
  anywhere: ReadonlyMap<string, number>;
  named: ReadonlyMap<string, number>;
}

function graded(rows: [number, string][]): ReadonlyMap<string, number> {
  return new Map(rows.flatMap(([grade, words]) => [...wordSet(words)].map((word) => [word, grade] as const)));
}

const LOW = 'low baja bajo baixa baixo basse faible niedrig bassa низкий 低 낮음';
const MEDIUM = 'medium med mid media medio moyenne moyen mittel средний 中 보통';
const HIGH = 'high alta alto haute elevee hoch высокий 高 높음';

export const PRIORITY: Scale = {
  anywhere: graded([
    [-0.2, 'emergency showstopper'],
    [0, 'critical crit critica critico critique kritisch критический 緊急 紧急'],
    [0.2, 'urgent urgente dringend asap highest'],
    [1, `${HIGH} important importante wichtig`],
    [2, MEDIUM],
    [3, `${LOW} nicetohave`],
    [4, 'lowest'],
  ]),
  named: graded([
    [-0.2, 'blocker blocking immediate immediately'],
    [0, 'now top max maximum fire'],
    [0.8, 'must essential required'],
    [1, 'hi major soon next elevated severe serious higher'],
    [2, 'normal moderate middle default standard regular average should longterm'],
    [3, 'lo minor could later backlog eventually optional lower nice tolerable'],
    [4, 'trivial someday never none wishlist whenever cosmetic minimal icebox wont'],
  ]),
};

const EFFORT: Scale = {
  anywhere: graded([
    [0.1, 'xxs'],
    [0.25, 'xs xsmall tiny trivial'],
    [0.5, 'small easy quickwin facil pequeno'],
    [5, 'large hard difficult dificil grande'],
    [10, 'xl xlarge huge'],
    [20, 'xxl xxlarge massive'],
    [40, 'xxxl'],
  ]),
  named: graded([
    [0.25, 'minimal micro lowest'],
    [
      0.5,
      `s sm ${LOW} simple quick short minor light beginner novice starter newcomer basic straightforward`,
    ],
    [2, `m md ${MEDIUM} moderate normal average middle intermediate modest`],
    [5, `l lg ${HIGH} big long major heavy complex advanced substantial challenging`],
    [10, 'expert involved extreme epic giant enormous highest'],
  ]),
};

const INTENSIFIERS = wordSet('very extra super x really muy muito tres sehr');
const NEGATIONS = wordSet('not non no nao');
/** Say nothing of the grade. */
const FILLERS = wordSet('bug issue task fix');
const HOURS_A_DAY = 8;

const DAYS_BY_UNIT = graded([
  [1 / HOURS_A_DAY / 60, 'min mins minute minutes'],
  [1 / HOURS_A_DAY, 'h hr hrs hour hours horas'],
  [1, 'd day days dia dias'],
  [5, 'w wk wks week weeks semana semanas'],
  [10, 'sprint sprints'],
  [20, 'mo month months'],
]);

const PHRASES = /\b(?:nice to have|quick win|long term)\b/g;

function joinPhrases(words: string[]): string[] {
  const text = words.join(' ').replace(PHRASES, (phrase) => phrase.replaceAll(' ', ''));
  return text.split(' ');
}

function numberIn(word: string | undefined): number | undefined {
  return word !== undefined && /^\d/.test(word) && !/\p{L}/u.test(word)
    ? Number(word.replace(',', '.'))
    : undefined;
}

/** Where nothing names the scale, the grade's word has to be the whole value: `high level` is no priority. */
function gradesIn(scale: Scale, given: string[], isNamed: boolean): number[] {
  const words = joinPhrases(given).filter((word) => !INTENSIFIERS.has(word) && !FILLERS.has(word));
  if (!isNamed && words.length !== 1) return [];
  return words.flatMap(
    (word) => scale.anywhere.get(word) ?? (isNamed ? scale.named.get(word) : undefined) ?? [],
  );
}

/** The number of `P1`, also with words after it. `P95` is a percentile. */
export function priorityCode([letter, digits]: string[]): number | undefined {
  const code = letter === 'p' ? numberIn(digits) : undefined;
  return code !== undefined && code <= 5 ? code : undefined;
}

export function priorityGrade(words: string[], isNamed: boolean): number | undefined {
  const code = priorityCode(words);
  // Where a code has a level's word after it, the team means that level.
  if (code !== undefined) return priorityGrade(words.slice(2), false) ?? code;
  const grades = gradesIn(PRIORITY, words, isNamed);
  const [grade] = grades;
  if (grade === undefined) {
    const number = isNamed
      ? words
          .slice(0, 2)
          .map(numberIn)
          .find((each) => each !== undefined)
      : undefined;
    return number !== undefined && number < 10 ? number : undefined;
  }
  if (words.some((word) => NEGATIONS.has(word))) return 3;
  const isIntense = words.some((word) => INTENSIFIERS.has(word));
  if (isIntense) return grade < 2 ? grade - 0.7 : grade + 0.7;
  // `important-soon` stays high, and `important-longterm` comes after it.
  return grade === 1 ? Math.max(...grades) : grade;
}

/** `top` is the highest number among the label's siblings, where they count from 1 upwards without a gap. */
export function effortDays(words: string[], isNamed: boolean, top?: number): number | undefined {
  const [days] = gradesIn(EFFORT, words, isNamed);
  if (days !== undefined) {
    const isIntense = words.some((word) => INTENSIFIERS.has(word));
    return isIntense ? (days < 2 ? days / 2 : days * 2) : days;
  }
  const time = timeIn(words, isNamed);
  if (time !== undefined || !isNamed) return time;
  const points = words
    .slice(0, 2)
    .map(numberIn)
    .find((each) => each !== undefined);
  if (points === undefined) return undefined;
  // On a rating such as 1 to 5 the middle is medium. Story points of 1 and 2 are small, and 8 is large.
  return top ? 0.5 * 10 ** ((points - 1) / (top - 1)) : 0.4 * points ** 1.2;
}

/** `3 hrs`, `1-2 days`, and under a named scale also `2d` and `weeks`. `3D` alone is no time. */
function timeIn(words: string[], isNamed: boolean): number | undefined {
  const at = words.findIndex((word) => DAYS_BY_UNIT.has(word));
  const unit = words[at];
  if (unit === undefined) return undefined;
  const before = words[at - 1];
  const amount = numberIn(before) ?? (words.includes('half') ? 0.5 : undefined);
  const isWhole =
    amount !== undefined && at === words.length - 1 && at <= 2 && numberIn(words[0]) !== undefined;
  if (!isNamed && !(isWhole && (unit.length > 1 || unit === 'h'))) return undefined;
  if (amount === undefined && unit.length === 1) return undefined;
  return (amount ?? (unit.endsWith('s') ? 3 : 1)) * (DAYS_BY_UNIT.get(unit) ?? 0);
}

export function priorityLevel(grade: number): string {
  return ['critical', 'high', 'medium'][Math.max(0, Math.round(grade))] ?? 'low';
}

export function effortSize(days: number): string {
  return days <= 1 ? 'small' : days < 4 ? 'medium' : 'large';
}

const USUAL_GRADES = new Map(
  Object.entries({ critical: 0, high: 1, medium: 2, low: 3, small: 0.5, large: 5 }),
);

/** Negative for a label that is more urgent or less work than its value usually is. */
export function offsetFromUsual({ value, grade }: { value?: string; grade?: number }): number {
  return grade === undefined ? 0 : grade - (USUAL_GRADES.get(value ?? '') ?? grade);
}
