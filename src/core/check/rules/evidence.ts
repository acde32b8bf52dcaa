import { code, type Phrase, say, series } from '../../../lib/markdown/build.ts';
import { count, shorten, shortSha } from '../../../lib/text/words.ts';
import { type Delta, type FileContent, pathsOf } from '../changes/change.ts';
import { type Description, type EvidenceFacts, type Judgement, judgeEvidence } from '../evidence/index.ts';
import {
  type Ci,
  isNamedForTests,
  isRunOf,
  isWorkflow,
  jobsLeftWithoutTests,
  MAX_WORKFLOWS,
  withoutSideChecks,
} from '../facts/ci.ts';
import { leastLevel, levelFinder, needOf, requiredCommands } from '../facts/least-level.ts';
import type { CheckConfig } from '../facts/settings.ts';
import { defineRule } from './rule.ts';

const NO_CI: Ci = { passed: [], failed: [], pending: [] };
const TEMPLATES = ['.github/', '', 'docs/'].flatMap((folder) => [
  `${folder}pull_request_template.md`,
  `${folder}PULL_REQUEST_TEMPLATE.md`,
]);

export const evidence = defineRule({
  id: 'evidence',
  title: 'Validation evidence',
  description:
    'Its description shows what was run, or CI ran tests and passed, and nothing contradicts that. Documentation needs neither.',
  defaultLevel: 'error',
  isWaivable: true,
  appliesTo: ['work'],
  impliesWork: true,
  needs: ['pull', 'evidence', 'delta', 'config', 'ci'],
  lookUp: {
    baseFiles: ({ evidence, delta, ci }) => [
      ...(evidence.claims.length + evidence.fields.length > 0 ? TEMPLATES : []),
      ...editedWorkflows(delta, ci),
    ],
    files: ({ delta, ci }) => editedWorkflows(delta, ci),
    changedSince: ({ evidence }) => evidence.section.stamp?.sha,
    testJobs: ({ config, ci }) => mayNeedWorkflows(config, ci),
  },
  judge({ pull, evidence, delta, config, ci, baseFiles, files, changedSince, testJobs }) {
    const { passed, failed, pending } = withoutSideChecks(config, ci ?? NO_CI);
    const levelOf = levelFinder(config);
    const facts: EvidenceFacts = {
      body: pull.body,
      format: config.evidenceFormat,
      need: needOf(config, delta),
      least: leastLevel(config, delta),
      requiredCommands: requiredCommands(config),
      templates: textsOf(baseFiles, (path) => !isWorkflow(path)),
      failedChecks: failed,
      // Mending a README spoils no evidence.
      changedSinceStamp:
        changedSince === 'unknown-commit' ? changedSince : changedSince.filter((path) => levelOf(path) > 1),
    };
    const judgement = judgeEvidence(facts, evidence);
    const { faults, gaps } = judgement;
    const leftOut = [];
    if (!ci) {
      const orStandIn =
        gaps.length > 0 ? 'tests that pass there are evidence too' : 'whether they contradict the evidence';
      leftOut.push(`Left to the App: CI results (${orStandIn}).`);
    } else if (pending.length > 0) leftOut.push('CI is still running. The check looks again when it ends.');

    if (gaps.length > 0 && failed.length === 0) {
      const isTest = (name: string): boolean =>
        isNamedForTests(config, name) || testJobs.some((job) => isRunOf(job, name));
      const emptyJobs = jobsLeftWithoutTests(textsOf(baseFiles, isWorkflow), textsOf(files, isWorkflow));
      const green = passed
        .filter((name) => isTest(name) && !emptyJobs.some((job) => isRunOf(job, name)))
        .map((name) => code(shorten(name, 60)));
      if (green.length > 0 && !pending.some(isTest))
        return {
          findings: faults,
          summary: say`Verified: ${series(green, 'and', 3)} passed in CI.`,
          leftOut,
        };
      // A job that tests may be waiting for one that does not, and is not listed until then.
      if (pending.length > 0)
        return {
          findings: faults,
          summary: say`Waiting for CI, as the description shows no run.`,
          leftOut,
          isWaiting: true,
        };
    }
    return { findings: [...gaps, ...faults], summary: summarise(judgement, evidence, facts), leftOut };
  },
});

/** A pull request runs its own version of these, so it decides what their green jobs mean. */
function editedWorkflows({ changes }: Delta, ci: Ci | undefined): string[] {
  return ci?.passed.length ? changes.flatMap(pathsOf).filter(isWorkflow).slice(0, MAX_WORKFLOWS) : [];
}

function textsOf(files: ReadonlyMap<string, FileContent>, isWanted: (path: string) => boolean): string[] {
  return [...files].flatMap(([path, content]) =>
    content.kind === 'text' && isWanted(path) ? content.text : [],
  );
}

/** Reading the workflows costs requests, which a check that is named for its tests makes needless. */
function mayNeedWorkflows(config: CheckConfig, ci: Ci | undefined): boolean {
  const { passed, failed } = withoutSideChecks(config, ci ?? NO_CI);
  return (
    config.evidenceFormat === 'free' &&
    failed.length === 0 &&
    passed.length > 0 &&
    !passed.some((name) => isNamedForTests(config, name))
  );
}

function summarise(
  { level, commands, others }: Judgement,
  { fields, section }: Description,
  { format, need, least }: EvidenceFacts,
): Phrase {
  if (format === 'free' && need === 'nothing' && commands + others === 0)
    return say`None is needed: only documentation changed.`;
  if (format === 'free' && level === undefined) return say`The description shows no passing run.`;
  if (format === 'strict' && fields.length === 0) return say`None is given; level ${least.level} is needed.`;
  const counts = [
    ...(commands > 0 || others === 0 ? [count(commands, 'command')] : []),
    ...(others > 0 ? [count(others, commands > 0 ? 'other check' : 'check')] : []),
  ];
  const stamp = section.stamp ? say`, stamped ${code(shortSha(section.stamp.sha))}` : [];
  return say`Attested: level ${level ?? 'not given'} (${least.level} needed), ${counts.join(', ')}${stamp}.`;
}
