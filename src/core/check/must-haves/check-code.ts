import { say } from '../../../lib/markdown/build.ts';
import { checkFileArtifact } from './artifacts/check-artifact.ts';
import type { Code } from './code/code.ts';
import { filesAt } from './code/locate.ts';
import { checkCodeLink } from './links/check-link.ts';
import { MAX_CANDIDATES } from './shared/limits.ts';
import { failed } from './shared/outcome.ts';
import { filesAskedFor, filesAtEnd } from './shared/paths.ts';
import type { Artifact, Link, MustHaves, Outcome } from './shared/types.ts';

/** Undefined for prose that names no file. */
function checkArtifact(artifact: Artifact, code: Code, planned: ReadonlySet<string>): Outcome | undefined {
  const outcomes = filesAskedFor(artifact, code.index).map((file) => checkFileArtifact(file, code, planned));
  const worst =
    outcomes.find(({ status }) => status === 'failed') ??
    outcomes.find(({ status }) => status !== 'verified') ??
    outcomes[0];
  if (!worst) return undefined;
  const isDescribed = artifact.form === 'prose' && /\s/.test(artifact.text) && worst.status !== 'failed';
  const note = isDescribed ? say`${worst.note} The description was not checked.` : worst.note;
  return { status: worst.status, note, faults: outcomes.flatMap(({ faults }) => faults) };
}

function heldToTheLetter(outcome: Outcome): Outcome {
  return outcome.faults.length > 0
    ? failed(...outcome.faults.map((found) => ({ ...found, isAdvice: false })))
    : outcome;
}

/** The files that the artifacts and links name outright, in a group for each name. */
export function namedFiles({ artifacts, links }: MustHaves, code: Code): string[][] {
  return [
    ...artifacts
      .flatMap((artifact) => filesAskedFor(artifact, code.index))
      .map(({ path }) => filesAt(path, code)),
    ...links.flatMap((link) =>
      link.form === 'code' ? [link.from, link.to].map((end) => filesAtEnd(end, code.index) ?? []) : [],
    ),
  ].map((group) => code.likeliest(group, MAX_CANDIDATES));
}

/** Judges the artifacts and links that files can decide. */
export function checkCode(mustHaves: MustHaves, code: Code, isExact = false): Map<Artifact | Link, Outcome> {
  const paths = mustHaves.artifacts
    .flatMap((artifact) => filesAskedFor(artifact, code.index))
    .map(({ path }) => path);
  const files = paths.flatMap((path) => code.likeliest(filesAt(path, code)));
  const outcomes = new Map<Artifact | Link, Outcome>();
  const keep = (item: Artifact | Link, outcome: Outcome | undefined): void => {
    if (outcome) outcomes.set(item, isExact ? heldToTheLetter(outcome) : outcome);
  };
  for (const artifact of mustHaves.artifacts) keep(artifact, checkArtifact(artifact, code, new Set(paths)));
  for (const link of mustHaves.links) if (link.form === 'code') keep(link, checkCodeLink(link, code, files));
  return outcomes;
}
