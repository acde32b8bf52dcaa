import { code, type Phrase, say, series } from '../../../../lib/markdown/build.ts';
import { baseName, languageByName, withoutExtension } from '../../../../lib/source/languages.ts';
import { failed, fault, passed, quote } from '../shared/outcome.ts';
import type { Citation, Fault, Location, Outcome, Plan } from '../shared/types.ts';
import { contradicts, readWording } from '../shared/wording.ts';
import type { Workspace } from '../shared/workspace.ts';
import { type Claim, citationFault, citedFiles } from './check-citation.ts';
import { isOfTest, takeCitations } from './citations.ts';
import { planNumberOf } from './find-reports.ts';
import { hasReservation } from './marks.ts';
import { type Match, matchRow } from './match-rows.ts';
import type { Report, Row } from './read-report.ts';
import { termsOf } from './similarity.ts';
import { isCode, isHollow, isPaperwork } from './work.ts';

/** From here on, a row says the same as the claim, and needs no remark. */
const SAME_WORDS = 0.75;
/** A row that says this about a file does not need the file to be there. */
const SAYS_ABSENT =
  /\b(?:delet|remov|renam|replac|absent|gone|no longer|not (?:exist|present|found)|empty|placeholder|generat)/i;
const DISPROOFS = new Set(['test-skipped', 'test-empty', 'test-unrelated']);

export interface Reporting {
  plan: Plan;
  reports: Report[];
  /** All the plan's sentences. */
  claims: string[];
  /** The files that the plan names. */
  planned: string[];
  /** Undefined where there is no diff to go by. */
  changed: ReadonlySet<string> | undefined;
  hasFileArtifacts: boolean;
  /** None of the plan's artifacts and links has failed. */
  itemsHold: boolean;
}

export function citationsOf({ evidence }: Row): Citation[] {
  return takeCitations(evidence).citations;
}

function hasEvidence({ evidence }: Row): boolean {
  return termsOf(evidence).size >= 2;
}

function locationOf({ report, row }: Match): Location {
  return { file: report.path, line: row.line };
}

function warned(status: Outcome['status'], warning: Fault): Outcome {
  return { status, note: warning.message, faults: [{ ...warning, isAdvice: true }] };
}

/** Judges a plan's sentences by the reports beside it. */
export class ReportCheck {
  readonly #facts: Reporting;
  readonly #workspace: Workspace;
  readonly #matches: Map<string, Match | undefined>;
  /** Why the reports cannot be about the code at the head. */
  readonly #absence: Fault | undefined;
  readonly #covering: Report | undefined;
  #isAbsenceReported = false;

  constructor(facts: Reporting, workspace: Workspace) {
    this.#facts = facts;
    this.#workspace = workspace;
    this.#matches = new Map(facts.claims.map((claim) => [claim, matchRow(claim, facts.reports)]));
    this.#absence = this.#findAbsence();
    this.#covering = facts.reports.find((report) => this.#covers(report));
  }

  /** Set where a report says that the claim does not hold. */
  denial(claim: string): Outcome | undefined {
    const match = this.#matches.get(claim);
    if (match?.row.mark !== 'failed') return undefined;
    const message = say`${quote(baseName(match.report.path))} says ${quote(match.row.status)} of ${quote(match.row.claim)}.`;
    const fix = say`Close the gap, verify the phase again, and update the report.`;
    return failed(fault('result-failed', message, fix, locationOf(match)));
  }

  /** A phrase says why the reports leave the claim unproven. */
  judge(claim: Claim): Outcome | Phrase {
    const match = this.#matches.get(claim.text);
    const isByRow = match && (match.row.mark === 'open' || hasEvidence(match.row));
    const report = isByRow ? match.report : this.#covering;
    const name = quote(baseName((report ?? this.#facts.reports[0])?.path ?? ''));
    if (!report) return say`${name} gives no evidence for it, or for any other part of this plan.`;
    if (this.#absence) return this.#withoutWork(this.#absence);
    if (isByRow) return this.#judgeRow(claim, match, name);
    if (report.mark !== 'passed' && report.mark !== 'open')
      return say`${name} has no row with evidence for it, and did not pass.`;
    const fix = say`Give it a row in the report, or a line under ${code('## Verification Results')}.`;
    const lack = say`${name} has no row with evidence for ${quote(claim.text)}.`;
    if (!this.#facts.itemsHold) {
      const message = say`${lack} Its verdict on the phase counts only once the plan's artifacts and links hold.`;
      // The artifact or link that fails has the finding.
      return { status: 'failed', note: message, faults: [] };
    }
    return report.mark === 'open'
      ? warned(
          'needs_human',
          fault('needs-human', say`${lack} The phase still waits for a person's check.`, fix),
        )
      : warned(
          'attested',
          fault('attested-by-phase', say`${lack} It passed the phase, and covers this plan.`, fix),
        );
  }

  /** The work is missing for every sentence alike, so only the first has the finding. */
  #withoutWork(absence: Fault): Outcome {
    const faults = this.#isAbsenceReported ? [] : [absence];
    this.#isAbsenceReported = true;
    return { ...failed(absence), faults };
  }

  #judgeRow(claim: Claim, match: Match, name: Phrase): Outcome {
    const { row, score } = match;
    const at = locationOf(match);
    const says = say`${name} says ${quote(row.status)} of ${quote(row.claim)}.`;
    if (row.mark === 'open') {
      const fix = say`Have a person check it, and put the result in the report.`;
      return warned('needs_human', fault('needs-human', say`A person has to decide: ${says}`, fix, at));
    }
    const untrue = this.#citedFault(claim, row);
    if (untrue) {
      const message = say`${quote(claim.text)} is unproven by what ${name} cites. ${untrue.message}`;
      return failed({ ...untrue, message, ...at });
    }
    if (hasReservation(row.status))
      return warned(
        'attested',
        fault('result-qualified', says, say`Settle the reservation, or correct the plan.`, at),
      );
    if (score < SAME_WORDS || contradicts(readWording(claim.text), readWording(row.claim))) {
      const fix = say`If that is not the same thing, give ${quote(claim.text)} a row of its own.`;
      return warned('attested', fault('result-reworded', says, fix, at));
    }
    const caveat = this.#facts.changed ? '' : ' There was no diff to compare it with.';
    return passed('attested', say`Line ${row.line} of ${name} says ${quote(row.status)}.${caveat}`);
  }

  /** Reports shorten names and their line numbers drift, so one citation that stands is enough. */
  #citedFault(claim: Claim, row: Row): Fault | undefined {
    const workspace = this.#workspace;
    const citations = citationsOf(row).filter(({ path }) => isCode(path));
    const mayBeAbsent = SAYS_ABSENT.test(`${row.claim} ${row.evidence}`);
    const hollow = citations
      .map((citation) => citedFiles(citation, workspace.index))
      .find((files) => files.length > 0 && files.every((path) => isHollow(path, workspace)));
    if (hollow && !mayBeAbsent)
      return fault(
        'source-missing',
        say`${quote(hollow[0] ?? '')} is empty, or holds only comments.`,
        say`Write it.`,
      );
    const faults = citations.map((citation) => {
      const { path, line } = citation;
      const isTest = isOfTest(citation);
      if (workspace.index.namesakes(path).length === 0) {
        // A bare name may be a product, a build's output or a part of a longer name.
        const isPlace =
          line !== undefined || isTest || workspace.index.expand(path.split('/')[0] ?? '').length > 0;
        const isShortened = [...workspace.index.paths].some((other) => other.endsWith(baseName(path)));
        const isMissing = isPlace && !isShortened && !mayBeAbsent && !this.#facts.changed?.has(path);
        return isMissing ? workspace.missing(isTest ? 'test-missing' : 'source-missing', path) : undefined;
      }
      const found = isTest ? citationFault(citation, claim, workspace) : undefined;
      return found && DISPROOFS.has(found.code) ? found : undefined;
    });
    return faults.includes(undefined) ? undefined : faults[0];
  }

  /** A report covers a plan when it gives evidence, and is about one of the plan's sentences or files. */
  #covers(report: Report): boolean {
    const { plan, planned } = this.#facts;
    const rows = report.rows.filter(({ mark }) => mark !== 'failed');
    const isBacked = (row: Row): boolean =>
      row.mark === 'passed'
        ? hasEvidence(row)
        : citationsOf(row).some((citation) => citedFiles(citation, this.#workspace.index).length > 0);
    if (!rows.some(isBacked)) return false;
    if ([...this.#matches.values()].some((match) => match?.report === report)) return true;
    const files = planned.filter((path) => !isPaperwork(path, plan)).map(baseName);
    // `LoanDesk` names its file, and `index` does not.
    const types = files.map(withoutExtension).filter((name) => /[a-z][A-Z_-]/.test(name));
    return [...files, ...types, planNumberOf(plan.path)].some((name) => name && report.text.includes(name));
  }

  #findAbsence(): Fault | undefined {
    const { plan, reports, planned, changed, hasFileArtifacts } = this.#facts;
    const workspace = this.#workspace;
    const absent = (why: Phrase, fix: Phrase): Fault =>
      fault('work-absent', say`The report cannot stand in for the work: ${why}.`, fix);
    const list = (paths: string[]): Phrase => series(paths.map(quote), 'and', 3);

    const written = plan.files.filter((path) => languageByName(path) && !/[*{<]/.test(path));
    const missing = written.filter(
      (path) => workspace.index.namesakes(path).length === 0 && !changed?.has(path),
    );
    // Artifacts are the better witness, because the names under `files_modified` are guesses.
    if (!hasFileArtifacts && missing.length * 2 > written.length)
      return absent(
        say`the head lacks ${list(missing)}`,
        say`Commit the work, or correct ${code('files_modified')}.`,
      );
    const hollow = hasFileArtifacts ? [] : planned.filter((path) => isHollow(path, workspace));
    if (hollow.length > 0) return absent(say`there is no code in ${list(hollow)}`, say`Write it.`);
    if (!changed) return undefined;

    const citedIn = (rows: Row[]): string[] =>
      rows.flatMap(citationsOf).flatMap((citation) => citedFiles(citation, workspace.index));
    const isWork = (path: string): boolean => !isPaperwork(path, plan);
    const named = [...plan.files, ...planned];
    const matched = [...this.#matches.values()].flatMap((match) => match?.row ?? []);
    const isNote = (path: string): boolean =>
      path === plan.path || reports.some((report) => report.path === path);
    // A plan that names nothing but documents has its work in those.
    const documents = named.some(isWork) ? [] : named.filter((path) => !isNote(path));
    const own = [...[...named, ...citedIn(matched)].filter(isWork), ...documents];
    const expected = own.length > 0 ? own : citedIn(reports.flatMap(({ rows }) => rows)).filter(isWork);
    if (expected.length > 0 ? expected.some((path) => changed.has(path)) : [...changed].some(isWork))
      return undefined;
    return absent(
      expected.length > 0
        ? say`the change alters no code in ${list([...new Set(expected)])}`
        : say`the change alters no code`,
      say`Commit the work. If it was merged earlier, cite its tests under ${code('## Verification Results')}.`,
    );
  }
}
