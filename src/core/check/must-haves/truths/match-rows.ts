import type { Report, Row } from './read-report.ts';
import { SAME_SUBJECT, similarity, termsOf } from './similarity.ts';

export interface Match {
  report: Report;
  row: Row;
  score: number;
}

/** Among rows that are equally like the claim, the one that says most against it counts, unless one settles it. */
const LEAD = { failed: 0.002, open: 0.001, passed: 0 };
const SETTLED_LEAD = 0.003;

/** The row that is about a claim. A row may be about several. */
export function matchRow(claim: string, reports: Report[]): Match | undefined {
  const terms = termsOf(claim);
  let best: (Match & { rank: number }) | undefined;
  for (const report of reports)
    for (const row of report.rows) {
      // A row whose claim is one path or name is about an artifact.
      if (!row.mark || /^[!-~]*$/.test(row.claim)) continue;
      const score = similarity(terms, row.terms);
      const rank = score + (row.isSettled ? SETTLED_LEAD : LEAD[row.mark]);
      if (score >= SAME_SUBJECT && rank > (best?.rank ?? 0)) best = { report, row, score, rank };
    }
  return best;
}
