import { say } from '../../../lib/markdown/build.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { checkFileArtifact } from './check-artifact.ts';
import { checkCodeLink } from './check-link.ts';
import { checkState } from './check-state.ts';
import { failed, passed } from './shared/outcome.ts';
import { filesAskedFor } from './shared/paths.ts';
import type { Artifact, Facts, Item, Link, MustHaves, Outcome, Statement } from './shared/types.ts';
import { Workspace } from './shared/workspace.ts';
import { checkStatement } from './truths/check-statement.ts';
import { matchResults } from './truths/match-results.ts';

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
  const checked: { kind: Item['kind']; mustHave: Artifact | Link; outcome: Outcome | undefined }[] = [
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
  const undecided = checked.flatMap(({ mustHave, outcome }): Statement[] =>
    !outcome && mustHave.form === 'prose' ? [mustHave] : [],
  );
  const lines = matchResults(undecided, mustHaves.results);

  const items: Item[] = [];
  const findings = [...mustHaves.findings];
  for (const { kind, mustHave, outcome } of checked) {
    const { text, location } = mustHave;
    const own = mustHave.form === 'prose' ? lines.get(mustHave) : undefined;
    const { status, note, faults } = outcome ?? checkStatement(kind, text, own ?? [], workspace);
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
