import { code, type Phrase, say } from '../../../../lib/markdown/build.ts';
import { baseName } from '../../../../lib/source/languages.ts';
import { shorten } from '../../../../lib/text/words.ts';
import { failed, fault, quote } from '../shared/outcome.ts';
import type {
  Artifact,
  Facts,
  Item,
  Link,
  MustHaves,
  Outcome,
  Plan,
  Result,
  Statement,
} from '../shared/types.ts';
import type { Workspace } from '../shared/workspace.ts';
import { checkLines } from './check-lines.ts';
import { ReportCheck } from './check-report.ts';
import { isOfTest } from './citations.ts';
import { reportPaths, reportsOf } from './find-reports.ts';
import { matchResults } from './match-results.ts';
import { changedFiles, plannedFiles } from './work.ts';

/** A must-have, with its outcome where the files or GitHub have decided it. */
export interface Checked {
  kind: Item['kind'];
  mustHave: Artifact | Link;
  outcome: Outcome | undefined;
}

function unproven(kind: Item['kind'], text: string, why: Phrase): Outcome {
  const example =
    kind === 'truth' ? `✅ Truth: ${shorten(text, 200)} (test: file:line)` : `✅ ${shorten(text, 200)}`;
  const lack = say`${quote(text)} has no passing line under Verification Results.`;
  const fix = say`Under ${code('## Verification Results')}, add ${code(example)}.`;
  return failed(fault('unproven', why.length > 0 ? say`${lack} ${why}` : lack, fix));
}

/** Under `check.exact_plans`, a line counts only in the truth's own words, and only a test is proof. */
function heldToTests(lines: Result[]): Result[] {
  return lines
    .filter(({ isReworded }) => !isReworded)
    .map((line) => ({ ...line, citations: line.citations.filter(isOfTest), commands: [] }));
}

/** Gives the judge of the sentences that only a line under Verification Results, or a report, can attest. */
export function statementJudge(
  mustHaves: MustHaves,
  checked: Checked[],
  { delta, isExact }: Pick<Facts, 'delta' | 'isExact'>,
  workspace: Workspace,
): (item: Checked) => Outcome {
  const { index, files } = workspace;
  const undecided = checked.flatMap(({ mustHave, outcome }): Statement[] =>
    !outcome && mustHave.form === 'prose' ? [mustHave] : [],
  );
  const lines = matchResults(undecided, mustHaves.results);
  const changed = changedFiles(delta, workspace);
  const work = new Set([
    ...plannedFiles(mustHaves, index),
    ...(delta?.changes.map(({ path }) => path) ?? []),
  ]);

  /** A phrase says why a file that looks like the plan's report does not count. */
  const reportFor = (plan: Plan): ReportCheck | Phrase => {
    const { own, foreign } = reportsOf(plan, files.paths, files.sources);
    const [path] = reportPaths(plan, files.paths);
    if (own.length === 0 && foreign[0])
      return say`${quote(baseName(foreign[0].path))} is the report of another phase, ${quote(foreign[0].phase ?? '')}.`;
    if (own.length === 0) return path ? say`${quote(baseName(path))} could not be read as text.` : [];
    const items = checked.filter(({ mustHave }) => mustHave.location.file === plan.path);
    const reporting = {
      plan,
      reports: own,
      claims: items.filter(({ outcome }) => !outcome).map(({ mustHave }) => mustHave.text),
      planned: plannedFiles(mustHaves, index, plan),
      changed,
      hasFileArtifacts: items.some(({ mustHave }) => mustHave.form === 'file'),
      itemsHold: items.every(({ outcome }) => outcome?.status !== 'failed'),
    };
    return new ReportCheck(reporting, workspace);
  };
  const reports = new Map<string | undefined, ReportCheck | Phrase>(
    (isExact ? [] : mustHaves.plans).map((plan) => [plan.path, reportFor(plan)]),
  );

  return ({ kind, mustHave }) => {
    const claim = { text: mustHave.text, work };
    const own = (mustHave.form === 'prose' && lines.get(mustHave)) || [];
    const byLines = checkLines(kind, claim, isExact ? heldToTests(own) : own, workspace);
    const report = reports.get(mustHave.location.file) ?? [];
    if (!(report instanceof ReportCheck)) return byLines ?? unproven(kind, claim.text, report);
    const denial = report.denial(claim.text);
    if (denial) return denial;
    // A line that cites nothing leaves the proof to the report. One that cites something false does not.
    if (byLines && byLines.faults[0]?.code !== 'citation-missing') return byLines;
    const byReport = report.judge(claim);
    return Array.isArray(byReport) ? (byLines ?? unproven(kind, claim.text, byReport)) : byReport;
  };
}
