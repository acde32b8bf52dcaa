import { timeBlocked } from './blocked.ts';
import { bugsAfterRelease } from './bugs.ts';
import { ciFailureRate } from './ci.ts';
import { claimsFinished } from './claims.ts';
import { commitsPerDay, issuesClosed, issuesOpened, turnaroundMedian, turnaroundP90 } from './flow.ts';
import { passingEvidence, wholeTrail } from './merged-pulls.ts';

/** Every metric, in the order of the report. After adding one, run `npm run generate`. */
export const METRICS = [
  commitsPerDay,
  turnaroundMedian,
  turnaroundP90,
  issuesOpened,
  issuesClosed,
  ciFailureRate,
  bugsAfterRelease,
  passingEvidence,
  wholeTrail,
  timeBlocked,
  claimsFinished,
];
