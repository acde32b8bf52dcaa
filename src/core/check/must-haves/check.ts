import { say } from '../../../lib/markdown/build.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { checkFileArtifact } from './check-artifact.ts';
import { checkCodeLink } from './check-link.ts';
import { checkState } from './check-state.ts';
import { failed, passed } from './shared/outcome.ts';
import { filesAskedFor } from './shared/paths.ts';
import type { Artifact, Facts, Item, MustHaves, Outcome } from './shared/types.ts';
import { Workspace } from './shared/workspace.ts';
import { type Checked, statementJudge } from './truths/check-statements.ts';

/** Undefined for prose that names no file. */
function checkArtifact(artifact: Artifact, workspace: Workspace): Outcome | undefined {
  const outcomes = filesAskedFor(artifact, workspace.index).map((file) => checkFileArtifact(file, workspace));
  const faults = outcomes.flatMap((outcome) => outcome.faults);
  if (faults.length > 0) return failed(...faults);
  const [first] = outcomes;
  const isDescribed = artifact.form === 'prose' && /\s/.test(artifact.text);
  return first && isDescribed
    ? passed('verified', say`${first.note} The description was not checked.`)
    : first;
}

export function checkMustHaves(mustHaves: MustHaves, facts: Facts): { items: Item[]; findings: Finding[] } {
  const workspace = new Workspace(facts.files);
  const checked: Checked[] = [
    ...mustHaves.truths.map((mustHave) => ({ kind: 'truth' as const, mustHave, outcome: undefined })),
    ...mustHaves.artifacts.map((mustHave) => ({
      kind: 'artifact' as const,
      mustHave,
      outcome: checkArtifact(mustHave, workspace),
    })),
    ...mustHaves.links.map((mustHave) => ({
      kind: 'key_link' as const,
      mustHave,
      outcome:
        mustHave.form === 'code' ? checkCodeLink(mustHave, workspace) : checkState(mustHave.text, facts),
    })),
  ];
  const judgeStatement = statementJudge(mustHaves, checked, facts.delta, workspace);

  const items: Item[] = [];
  const findings = [...mustHaves.findings];
  for (const { kind, mustHave, outcome } of checked) {
    const { text, location } = mustHave;
    const { status, note, faults } = outcome ?? judgeStatement({ kind, mustHave, outcome });
    items.push({ kind, text, status, note });
    for (const { detail, ...fault } of faults)
      findings.push({
        ...location,
        ...fault,
        subject: shorten(detail && detail !== text ? `${text}: ${detail}` : text, 300),
      });
  }
  return { items, findings };
}
