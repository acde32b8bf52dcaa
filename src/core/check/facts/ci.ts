import { parseDocument } from 'yaml';
import * as z from 'zod';
import { spacedWords } from '../../../lib/text/words.ts';
import { runsTests } from '../evidence/index.ts';
import type { CheckConfig } from './settings.ts';

/** The names of other tools' checks on a commit. One that was skipped, cancelled or neutral is in no list. */
export interface Ci {
  passed: string[];
  failed: string[];
  pending: string[];
}

export const WORKFLOW_FOLDER = '.github/workflows';
export const MAX_WORKFLOWS = 30;
const MAX_WORKFLOW_LENGTH = 100_000;
const OTHER_WORK =
  / (?:lint\w*|eslint|format\w*|fmt|style|clippy|type ?check|pre commit|docs?|spell\w*|build|audit|security|codeql|changes|setup) /;
const NEVER_TESTS = / (?:deploy\w*|publish\w*|label\w*|triage) | (?:setup|prepare) $/;

const NEVER = /^(?:\$\{\{ *)?false(?: *\}\})?$/;

const workflow = z.object({
  jobs: z.record(
    z.string(),
    z
      .object({
        name: z.string().optional(),
        steps: z.array(
          z.object({
            run: z.string().catch(''),
            if: z.unknown().optional(),
            'continue-on-error': z.unknown().optional(),
          }),
        ),
      })
      .catch({ steps: [] }),
  ),
});

/** What stands in brackets is a matrix value, such as a package called preview. */
function wordsOf(name: string): string {
  return ` ${spacedWords(name.replace(/\(.*/, ''))} `;
}

function hasWord(name: string, words: string[]): boolean {
  return words.some((word) => wordsOf(name).includes(` ${spacedWords(word)} `));
}

export function isSideCheck({ ignoredChecks }: CheckConfig, name: string): boolean {
  return hasWord(name, ignoredChecks);
}

export function withoutSideChecks(config: CheckConfig, ci: Ci): Ci {
  const counted = (names: string[]): string[] => names.filter((name) => !isSideCheck(config, name));
  return { passed: counted(ci.passed), failed: counted(ci.failed), pending: counted(ci.pending) };
}

export function isNamedForTests({ testChecks }: CheckConfig, name: string): boolean {
  const words = wordsOf(name);
  // In "ci/circleci: lint", the first words name only the service.
  const naming = OTHER_WORK.test(words)
    ? testChecks.filter((word) => !/^(?:ci|jenkins|buildkite)$/i.test(word))
    : testChecks;
  return hasWord(name, naming) && !NEVER_TESTS.test(words);
}

export function isWorkflow(path: string): boolean {
  return path.startsWith(`${WORKFLOW_FOLDER}/`) && /\.ya?ml$/.test(path);
}

function readJobs(text: string): { name: string; hasTests: boolean }[] {
  const document = parseDocument(text.slice(0, MAX_WORKFLOW_LENGTH), { uniqueKeys: false });
  if (document.errors.length > 0) return [];
  let jobs: z.infer<typeof workflow>['jobs'];
  try {
    jobs = workflow.parse(document.toJS()).jobs;
  } catch {
    // GitHub runs no job of a file that is not a workflow.
    return [];
  }
  return Object.entries(jobs).map(([id, { name = id, steps }]) => ({
    name,
    hasTests: steps.some(
      (step) =>
        !step['continue-on-error'] && !NEVER.test(String(step.if)) && step.run.split('\n').some(runsTests),
    ),
  }));
}

/** The names of a workflow's jobs that have a step which runs tests. */
export function readTestJobs(text: string): string[] {
  return readJobs(text).flatMap(({ name, hasTests }) => (hasTests ? name : []));
}

/** The jobs that a change adds without a step that runs tests, or takes that step from. */
export function jobsLeftWithoutTests(before: string[], after: string[]): string[] {
  const without = (workflows: string[]): string[] =>
    workflows.flatMap(readJobs).flatMap(({ name, hasTests }) => (hasTests ? [] : name));
  const known = without(before);
  return without(after).filter((name) => !known.includes(name));
}

/** A job's name may hold expressions, for which any text can stand. */
export function isRunOf(job: string, check: string): boolean {
  const [start = '', ...rest] = job.split(/\$\{\{[^{}]*\}\}/);
  const own = check.split(' / ').at(-1) ?? check;
  if (rest.length === 0) return [check, own].some((name) => name === job || name.startsWith(`${job} (`));
  return (
    /\p{L}/u.test([start, ...rest].join('')) &&
    own.startsWith(start) &&
    rest.every((part) => own.includes(part))
  );
}
