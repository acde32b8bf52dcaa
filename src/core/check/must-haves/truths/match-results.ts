import { append } from '../../../../lib/collections.ts';
import type { Result, Statement } from '../shared/types.ts';
import { likeness, readWording, type Wording } from '../shared/wording.ts';

const LABEL = /^[\s|\d]*(?:(?:truth|artifact|(?:key[ _-]?)?link|t)s? ?#?\d* ?[:|.–—-])?[\s|]*/i;
const BREAK =
  /[|(;–—→]| -+>? |[:,.] | (?=(?:verified|tested|covered|proven|checked) (?:by|in)\b|see\b|tests?:|works ?(?:[(|]|$))/gi;
const MAX_READINGS = 8;
/** After a break, these still belong to the claim. */
const QUALIFIER = /^\W*(?:but|except|unless|only|not|never|no longer)\b/i;

/** Where the claim ends and the remarks begin is not marked, so each break gives one reading. */
function readingsOf({ text }: Result): Wording[] {
  const line = text.replace(LABEL, '');
  const ends = [...line.matchAll(BREAK)]
    .map(({ index }) => index)
    .filter((end) => !QUALIFIER.test(line.slice(end)));
  const cells = line.split('|').filter((cell) => /\p{L}/u.test(cell));
  const readings = [
    ...ends.slice(0, MAX_READINGS).map((end) => line.slice(0, end)),
    line,
    ...cells.slice(1, 3),
  ];
  return [...new Set(readings)].map(readWording);
}

/** Gives each line to the one statement that it is most like, so that it cannot prove several. */
export function matchResults(statements: Statement[], results: Result[]): Map<Statement, Result[]> {
  const claims = statements.map((statement) => ({ statement, wording: readWording(statement.text) }));
  const matches = new Map<Statement, Result[]>();
  for (const result of results) {
    const readings = readingsOf(result);
    let best: { statement: Statement; score: number } | undefined;
    for (const { statement, wording } of claims) {
      const closest = Math.max(...readings.map((reading) => likeness(wording, reading)));
      if (closest === 0) continue;
      // Among equals the longer statement wins, then one that has no line yet.
      const score = closest + wording.words.size / 1e4 + (matches.has(statement) ? 0 : 1e-5);
      if (score > (best?.score ?? 0)) best = { statement, score };
    }
    if (best) append(matches, best.statement, result);
  }
  return matches;
}
