import { code, type Phrase, reference, say } from '../../../lib/markdown/build.ts';
import type { Snapshot } from '../../backlog/issue.ts';
import { refList } from '../../backlog/wording/phrases.ts';
import { isLocal, localRef, type Ref } from '../../tracker/ref.ts';
import type { Closing } from '../../trail/closing.ts';
import type { TrailNames } from '../../trail/names.ts';
import { issueNamedBySpec } from '../../trail/spec.ts';
import type { Finding } from '../changes/finding.ts';
import type { RuleReport } from '../verdict.ts';

export interface LinkFacts {
  closing: Closing;
  branch: string | undefined;
  /** The issue that the branch is tied to. */
  ofBranch: Ref | undefined;
  /** Those that the pull request adds or edits. */
  specs: { path: string; text: string }[];
  isSpecOnly: boolean;
  names: TrailNames;
  /** Absent with git alone. */
  snapshot: Snapshot | undefined;
}

export function checkLink(facts: LinkFacts): RuleReport {
  const { closes, overlooked } = facts.closing;
  const findings = [
    ...(facts.isSpecOnly
      ? closes.map(closedByItsSpec)
      : [...agreement(facts), ...closes.flatMap((ref) => target(facts, ref))]),
    ...facts.specs.flatMap((spec) => frontMatter(facts, spec)),
    ...overlooked.map((ref) => ({
      ...finding(
        'not-closed',
        ref,
        say`${reference(ref)} will stay open: GitHub closes one issue for each keyword.`,
        say`Write ${code(`Closes ${ref}`)} too.`,
      ),
      isAdvice: true,
    })),
  ];
  return { findings, summary: closes.length > 0 ? say`Closes ${refList(closes)}.` : say`Closes no issue.` };
}

function finding(kind: string, subject: string, message: Phrase, suggestion: Phrase): Finding {
  return { code: kind, subject, message, suggestion };
}

function closedByItsSpec(ref: Ref): Finding {
  const message = say`Merging this would close ${reference(ref)} with only its spec written.`;
  return finding('closed-by-spec', ref, message, say`Write ${code(`Spec for ${ref}`)} instead.`);
}

function agreement({ closing: { closes }, branch, ofBranch, specs, names }: LinkFacts): Finding[] {
  const ofSpecs = specs.map(({ path }) => ({ path, ref: localRef(names.issueOfSpec(path) ?? 0) }));
  if (closes.length === 0) {
    const fix = say`Add ${code(`Closes ${ofBranch ?? ofSpecs[0]?.ref ?? '#123'}`)} to the description.`;
    return [finding('no-issue', '', say`The pull request closes no issue.`, fix)];
  }
  const findings: Finding[] = [];
  const but = say`but the pull request closes ${refList(closes)}.`;
  if (branch && ofBranch && !closes.includes(ofBranch)) {
    const message = say`The branch ${code(branch)} is for ${reference(ofBranch)}, ${but}`;
    findings.push(
      finding('branch-mismatch', ofBranch, message, say`Correct the number, or use that issue's branch.`),
    );
  }
  // Touching another issue's spec is normal beside one's own.
  for (const { path, ref } of ofSpecs.some((spec) => closes.includes(spec.ref)) ? [] : ofSpecs) {
    const message = say`The spec ${code(path)} is for ${reference(ref)}, ${but}`;
    findings.push({
      ...finding('spec-mismatch', ref, message, say`Correct the number, or rename the spec.`),
      file: path,
    });
  }
  return findings;
}

function target({ snapshot }: LinkFacts, ref: Ref): Finding[] {
  const issue = snapshot?.issues.get(ref);
  const fix = say`Name the open issue that this is for.`;
  const to = snapshot?.moved.get(ref);
  if (to) {
    const message = say`${reference(ref)} was transferred to ${reference(to)}.`;
    return [finding('no-such-issue', ref, message, say`Write ${code(`Closes ${to}`)} instead.`)];
  }
  if (snapshot?.unknown.get(ref) === 'missing')
    return [finding('no-such-issue', ref, say`${reference(ref)} does not exist.`, fix)];
  if (issue?.isPull)
    return [finding('no-such-issue', ref, say`${reference(ref)} is a pull request, not an issue.`, fix)];
  if (!issue || issue.state === 'open' || !isLocal(ref)) return [];
  return [
    { ...finding('already-closed', ref, say`${reference(ref)} is closed already.`, fix), isAdvice: true },
  ];
}

function frontMatter({ names }: LinkFacts, { path, text }: LinkFacts['specs'][number]): Finding[] {
  const [named, inPath] = [issueNamedBySpec(text), names.issueOfSpec(path)];
  if (named === undefined || inPath === undefined || named === inPath) return [];
  const message = say`The spec's name is for ${reference(localRef(inPath))}, but its front matter says ${reference(localRef(named))}.`;
  return [
    { ...finding('spec-mismatch', 'front matter', message, say`Make them agree.`), file: path, line: 1 },
  ];
}
