import { append } from '../../../../lib/collections.ts';
import type { Result, Statement } from '../shared/types.ts';
import { contradicts, likeness, readWording } from '../shared/wording.ts';
import { SAME_SUBJECT, similarity, termsOf } from './similarity.ts';

const LABEL = /^[\s|\d]*(?:(?:truth|artifact|(?:key[ _-]?)?link|t)s? ?#?\d* ?[:|.–—-])?[\s|]*/i;
const BREAK =
  /[|(;–—→]| -+>? |[:,.] | (?=(?:verified|tested|covered|proven|checked) (?:by|in)\b|see\b|tests?:|works ?(?:[(|]|$))/gi;
const MAX_READINGS = 8;
const MAX_REWORDED = 50;
const HEDGE = /\b(?:but|except|unless|only|sometimes|partially|mostly|rarely)\b/i;
/** After a break, these still belong to the claim. */
const QUALIFIER = /^\W*(?:but|except|unless|only|not|never|no longer)\b/i;

/** Where the claim ends and the remarks begin is not marked, so each break gives one reading. */
function readingsOf({ text }: Result): string[] {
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
  return [...new Set(readings)];
}

/** Pairs the lines that are left with statements that they put in other words, and do not contradict. */
function matchReworded(statements: Statement[], results: Result[]): [Statement, Result][] {
  const claims = statements.map((statement) => ({ statement, terms: termsOf(statement.text) }));
  return results.flatMap((result): [Statement, Result][] => {
    const readings = readingsOf(result).map((text) => ({ text, terms: termsOf(text) }));
    const [best] = claims
      .flatMap(({ statement, terms }) =>
        readings.map((reading) => ({
          statement,
          said: reading.text,
          score: similarity(terms, reading.terms),
        })),
      )
      .filter(({ score }) => score >= SAME_SUBJECT)
      .sort((a, b) => b.score - a.score);
    if (!best || HEDGE.test(result.text.replace(best.statement.text, ''))) return [];
    return contradicts(readWording(best.statement.text), readWording(best.said))
      ? []
      : [[best.statement, result]];
  });
}

/** Gives each line to the one statement that it is most like, so that it cannot prove several. */
export function matchResults(statements: Statement[], results: Result[]): Map<Statement, Result[]> {
  const claims = statements.map((statement) => ({ statement, wording: readWording(statement.text) }));
  const matches = new Map<Statement, Result[]>();
  const spare: Result[] = [];
  for (const result of results) {
    const readings = readingsOf(result).map(readWording);
    let best: { statement: Statement; score: number } | undefined;
    for (const { statement, wording } of claims) {
      const closest = Math.max(...readings.map((reading) => likeness(wording, reading)));
      if (closest === 0) continue;
      // Among equals the longer statement wins, then one that has no line yet.
      const score = closest + wording.words.size / 1e4 + (matches.has(statement) ? 0 : 1e-5);
      if (score > (best?.score ?? 0)) best = { statement, score };
    }
    if (best) append(matches, best.statement, result);
    else if (result.mark !== 'none' && spare.length < MAX_REWORDED) spare.push(result);
  }
  const open = statements.filter((statement) => !matches.has(statement));
  for (const [statement, result] of matchReworded(open, spare))
    append(matches, statement, { ...result, isReworded: true });
  return matches;
}
