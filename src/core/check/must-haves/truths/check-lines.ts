import { code, say, series } from '../../../../lib/markdown/build.ts';
import { failed, fault, passed, quote } from '../shared/outcome.ts';
import type { Fault, Item, Outcome, Result } from '../shared/types.ts';
import type { Workspace } from '../shared/workspace.ts';
import { type Claim, citationFault, describeCitation } from './check-citation.ts';
import { sourceFault } from './check-source.ts';
import { isOfTest } from './citations.ts';

const MAX_LINES_TRIED = 3;
/** Words beside a tick that take it back. */
const ADMISSION =
  /\b(?:not (?:yet )?(?:tested|verified|run|implemented|passing|working)|untested|unverified|todo|tbd|(?<!\b0 )skipped|[1-9]\d* (?:tests? )?fail(?:ed|ing|ures?)\b(?! [a-z])|(?:currently|still) fail(?:s|ing))\b/gi;

function admits({ text }: Result, claim: string): boolean {
  return text.match(ADMISSION)?.some((words) => !claim.toLowerCase().includes(words.toLowerCase())) === true;
}

function checkProof(kind: Item['kind'], claim: Claim, result: Result, workspace: Workspace): Outcome {
  const { citations, commands, location } = result;
  const at = (found: Fault): Outcome =>
    failed({ ...found, message: say`${quote(claim.text)} is unproven. ${found.message}`, ...location });
  const citing = (cited: string[]): Outcome => passed('attested', say`Cites ${series(cited.map(quote))}.`);
  const tests = citations.filter(isOfTest);
  if (tests.length > 0) {
    const [first] = tests.flatMap((citation) => citationFault(citation, claim, workspace) ?? []);
    return first ? at(first) : citing(tests.map(describeCitation));
  }
  if (kind !== 'truth') return passed('attested', say`The author says so under Verification Results.`);
  // What the truth itself names is its subject, and no proof of it.
  const sources = citations.filter(({ path, line }) => line !== undefined || !claim.text.includes(path));
  const faults = sources.map((citation) => sourceFault(citation, claim, workspace));
  const shown = sources.filter((_, index) => !faults[index]);
  if (shown.length + commands.length > 0) return citing([...shown.map(describeCitation), ...commands]);
  const fix = say`End the line with ${code('(test: file:line)')}, a command in backticks, or the ${code('file:line')} that shows it.`;
  return at(faults[0] ?? fault('citation-missing', say`Its line cites no proof that counts.`, fix));
}

function checkLine(kind: Item['kind'], claim: Claim, result: Result, workspace: Workspace): Outcome {
  const outcome = checkProof(kind, claim, result, workspace);
  if (outcome.status === 'failed' || !result.isReworded) return outcome;
  const said = result.text.replace(/^[\s|]+/, '').split('|', 1)[0] ?? '';
  const message = say`${quote(claim.text)} is attested by a line in other words: ${quote(said.replace(/[ (]*(?:test:)? *$/, ''))}.`;
  const fix = say`If that is not the same thing, give it a line of its own.`;
  return {
    ...outcome,
    faults: [fault('result-reworded', message, fix, { ...result.location, isAdvice: true })],
  };
}

/** Judges a sentence by its lines under Verification Results. Only a truth has to cite proof. */
export function checkLines(
  kind: Item['kind'],
  claim: Claim,
  lines: Result[],
  workspace: Workspace,
): Outcome | undefined {
  const denial = lines.find(
    (line) => line.mark === 'failed' || (line.mark === 'passed' && admits(line, claim.text)),
  );
  if (denial) {
    const message = say`Verification Results says that ${quote(claim.text)} does not hold, or was not tested.`;
    return failed(
      fault('result-failed', message, say`Make it hold, run its test, and update the line.`, denial.location),
    );
  }
  const outcomes = lines
    .filter((line) => line.mark === 'passed')
    .slice(0, MAX_LINES_TRIED)
    .map((line) => checkLine(kind, claim, line, workspace));
  return outcomes.find((outcome) => outcome.status !== 'failed') ?? outcomes[0];
}
