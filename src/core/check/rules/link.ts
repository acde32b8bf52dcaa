import { code, reference, say } from '../../../lib/markdown/build.ts';
import type { Snapshot } from '../../backlog/issue.ts';
import { refList } from '../../backlog/wording/phrases.ts';
import { isLocal, localRef, type Ref } from '../../tracker/ref.ts';
import type { TrailNames } from '../../trail/names.ts';
import { statementsOf } from '../../trail/pull.ts';
import { issueNamedBySpec } from '../../trail/spec.ts';
import { advice, type Finding, finding } from '../changes/finding.ts';
import type { Facts, SpecDocument } from '../facts/facts.ts';
import { isSpecOnly } from '../facts/kind.ts';
import { defineRule, ISSUE_STATE_LEFT, skipped } from './rule.ts';

export const link = defineRule({
  id: 'link',
  title: 'Linked issue',
  description: 'The pull request closes an issue, and its branch and spec agree on which.',
  defaultLevel: 'warn',
  isWaivable: true,
  appliesTo: ['work', 'spec', 'wording'],
  needs: ['pull', 'delta', 'home', 'names', 'branchIssue', 'specs'],
  lookUp: {
    backlog: ({ pull, home }) => (pull.hasDescription ? statementsOf(pull, home).closes : undefined),
  },
  judge(facts) {
    const { pull, delta, home, names, specs, backlog } = facts;
    if (!pull.hasDescription) return skipped(say`There is no description yet.`);
    const { closes, overlooked } = statementsOf(pull, home);
    return {
      findings: [
        ...(isSpecOnly(names, delta)
          ? closes.map(closedByItsSpec)
          : [...agreement(facts, closes), ...closes.flatMap((ref) => target(backlog?.snapshot, ref))]),
        ...specs.changed.flatMap((spec) => frontMatter(names, spec)),
        ...overlooked.map(notClosed),
      ],
      summary: closes.length > 0 ? say`Closes ${refList(closes)}.` : say`Closes no issue.`,
      leftOut: backlog ? [] : [ISSUE_STATE_LEFT],
    };
  },
});

function notClosed(ref: Ref): Finding {
  const message = say`${reference(ref)} will stay open: GitHub closes one issue for each keyword.`;
  return advice(finding('not-closed', ref, message, say`Write ${code(`Closes ${ref}`)} too.`));
}

function closedByItsSpec(ref: Ref): Finding {
  const message = say`Merging this would close ${reference(ref)} with only its spec written.`;
  return finding('closed-by-spec', ref, message, say`Write ${code(`Spec for ${ref}`)} instead.`);
}

function agreement(
  { pull: { branch }, branchIssue, specs, names }: Pick<Facts, 'pull' | 'branchIssue' | 'specs' | 'names'>,
  closes: Ref[],
): Finding[] {
  const ofSpecs = specs.changed.map(({ path }) => ({ path, ref: localRef(names.issueOfSpec(path) ?? 0) }));
  if (closes.length === 0) {
    const fix = say`Add ${code(`Closes ${branchIssue ?? ofSpecs[0]?.ref ?? '#123'}`)} to the description.`;
    return [finding('no-issue', '', say`The pull request closes no issue.`, fix)];
  }
  const findings: Finding[] = [];
  const but = say`but the pull request closes ${refList(closes)}.`;
  if (branch && branchIssue && !closes.includes(branchIssue)) {
    const message = say`The branch ${code(branch)} is for ${reference(branchIssue)}, ${but}`;
    findings.push(
      finding('branch-mismatch', branchIssue, message, say`Correct the number, or use that issue's branch.`),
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

function target(snapshot: Snapshot | undefined, ref: Ref): Finding[] {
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
  return [advice(finding('already-closed', ref, say`${reference(ref)} is closed already.`, fix))];
}

function frontMatter(names: TrailNames, { path, text }: SpecDocument): Finding[] {
  const [named, inPath] = [issueNamedBySpec(text), names.issueOfSpec(path)];
  if (named === undefined || inPath === undefined || named === inPath) return [];
  const message = say`The spec's name is for ${reference(localRef(inPath))}, but its front matter says ${reference(localRef(named))}.`;
  return [
    { ...finding('spec-mismatch', 'front matter', message, say`Make them agree.`), file: path, line: 1 },
  ];
}
