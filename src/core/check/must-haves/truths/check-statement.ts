import { code, say, series } from '../../../../lib/markdown/build.ts';
import { shorten } from '../../../../lib/text/words.ts';
import { failed, fault, passed, quote } from '../shared/outcome.ts';
import type { Fault, Item, Outcome, Result } from '../shared/types.ts';
import type { Workspace } from '../shared/workspace.ts';
import { citationFault, describeCitation } from './check-citation.ts';
import { isOfTest } from './citations.ts';

const MAX_LINES_TRIED = 3;
/** Words beside a tick that take it back. */
const ADMISSION =
  /\b(?:not (?:yet )?(?:tested|verified|run|implemented|passing|working)|untested|unverified|todo|tbd|(?<!\b0 )skipped|[1-9]\d* (?:tests? )?fail(?:ed|ing|ures?)\b(?! [a-z])|(?:currently|still) fail(?:s|ing))\b/gi;

function admits({ text }: Result, claim: string): boolean {
  return text.match(ADMISSION)?.some((words) => !claim.toLowerCase().includes(words.toLowerCase())) === true;
}

function checkLine(
  kind: Item['kind'],
  claim: string,
  { citations, location }: Result,
  workspace: Workspace,
): Outcome {
  const at = (found: Fault): Outcome =>
    failed({ ...found, message: say`${quote(claim)} is unproven. ${found.message}`, ...location });
  const tests = citations.filter(isOfTest);
  if (kind !== 'truth' && tests.length === 0)
    return passed('attested', say`The author says so under Verification Results.`);
  const cited = tests.length > 0 ? tests : citations.slice(-1);
  if (cited.length === 0)
    return at(
      fault(
        'citation-missing',
        say`Its line cites no test.`,
        say`End the line with ${code('(test: file:line)')}.`,
      ),
    );
  const [first] = cited.flatMap((citation) => citationFault(citation, claim, workspace) ?? []);
  return first
    ? at(first)
    : passed('attested', say`Cites ${series(cited.map(describeCitation).map(quote))}.`);
}

/** Judges a sentence by its lines under Verification Results. Only a truth has to cite a test. */
export function checkStatement(
  kind: Item['kind'],
  text: string,
  lines: Result[],
  workspace: Workspace,
): Outcome {
  const denial = lines.find(
    (line) => line.mark === 'failed' || (line.mark === 'passed' && admits(line, text)),
  );
  if (denial) {
    const message = say`Verification Results says that ${quote(text)} does not hold, or was not tested.`;
    return failed(
      fault('result-failed', message, say`Make it hold, run its test, and update the line.`, denial.location),
    );
  }
  const outcomes = lines
    .filter((line) => line.mark === 'passed')
    .slice(0, MAX_LINES_TRIED)
    .map((line) => checkLine(kind, text, line, workspace));
  const best = outcomes.find((outcome) => outcome.status !== 'failed') ?? outcomes[0];
  if (best) return best;
  const example =
    kind === 'truth' ? `✅ Truth: ${shorten(text, 200)} (test: file:line)` : `✅ ${shorten(text, 200)}`;
  const message = say`${quote(text)} has no passing line under Verification Results.`;
  return failed(
    fault('unproven', message, say`Under ${code('## Verification Results')}, add ${code(example)}.`),
  );
}
