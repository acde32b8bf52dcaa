import { openMerger } from '../../../adapters/git/merges/merger.ts';
import { openClone } from '../../../adapters/session/session.ts';
import type { SourceFlags } from '../../../adapters/session/sources.ts';
import { commandJson } from '../../../adapters/session/work/command-runner.ts';
import { testCommit } from '../../../adapters/session/work/test-run.ts';
import { count, oneLine, shortSha } from '../../../lib/text/words.ts';
import {
  type Integration,
  integrate as integrateBranches,
  MAX_BRANCHES,
  type Merger,
  type TestRun,
} from '../../../usecases/worktrees/integrate.ts';
import { reporter } from '../io/events.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';

export interface IntegrateFlags extends SourceFlags {
  base?: string;
  /** The integration branch to build. */
  branch?: string;
  test?: boolean;
  json?: boolean;
  events?: boolean;
}

type Result = Integration & { base: Merger['base']; built: string | undefined };

const MAX_FILES_SHOWN = 10;
const SKIP_REASONS = {
  merged: 'it has nothing that the base lacks',
  unrelated: 'it has no history in common with the base (in a shallow clone, run git fetch --unshallow)',
  over_limit: `only ${MAX_BRANCHES} branches are tried at once`,
};

export async function integrate(
  terminal: Terminal,
  branches: string[],
  flags: IntegrateFlags,
): Promise<ExitCode> {
  const report = reporter(terminal, flags, 'integrate');
  const tell = report.progress;
  report.started('Trying merges.');

  const result = await report.watch(async (): Promise<Result> => {
    const { session, shell } = await openClone(terminal, flags);
    const merger = await openMerger(shell, session.remote, session.config, flags.base);
    const test = (commit: string): Promise<TestRun> =>
      testCommit(
        shell,
        session.config,
        { base: merger.base.commit, commit },
        { command: (text) => tell(`$ ${text}`), output: (line) => terminal.note(line) },
      );
    const request = { branches, build: flags.branch, test: flags.test ? test : undefined, tell };
    return { ...(await integrateBranches(session, merger, request)), base: merger.base, built: flags.branch };
  });

  const hasPassed = !result.hasConflicts && result.test?.hasPassed !== false;
  const data = toJson(result, hasPassed);
  report.completed(hasPassed, summary(result), data);
  if (!flags.events) {
    if (flags.json) terminal.printJson(data);
    else terminal.print(describe(result));
  }
  return hasPassed ? EXIT.done : EXIT.no;
}

function summary({ branches, order, base }: Result): string {
  if (branches.length === 0) return `No branch is waiting to merge into ${base.branch}.`;
  return `${order.length} of ${branches.length} can merge into ${base.branch}.`;
}

function describe(result: Result): string[] {
  const { base, order, built, commit, test } = result;
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', title, ...lines.map((line) => `  ${line}`)] : [];
  const conflict = (who: string, files: string[]): string => {
    const more =
      files.length > MAX_FILES_SHOWN ? ` and ${count(files.length - MAX_FILES_SHOWN, 'other')}` : '';
    return `${who}: ${files.slice(0, MAX_FILES_SHOWN).map(oneLine).join(', ')}${more}`;
  };
  return [
    summary(result),
    ...section(
      'Merge order',
      order.map((name, index) => `${index + 1}. ${name}`),
    ),
    ...section(
      `Conflicts with ${base.branch}`,
      result.baseConflicts.map(({ branch, files }) => conflict(branch, files)),
    ),
    ...section(
      'Conflicting pairs',
      result.pairs.map(({ branches, files }) => conflict(branches.join(' and '), files)),
    ),
    ...section(
      'Left out of the order',
      result.leftOut.map(({ branch, files }) => conflict(branch, files)),
    ),
    ...section(
      'Skipped',
      result.skipped.map(({ branch, reason }) => `${branch}: ${SKIP_REASONS[reason]}`),
    ),
    ...section(
      test?.hasPassed ? 'Tests passed' : 'Tests failed',
      test?.results.map(({ command, exitCode }) => `${command}: exit ${exitCode}`) ?? [],
    ),
    ...(built === undefined ? [] : ['', `Built ${built} at ${shortSha(commit)}.`]),
  ];
}

function toJson(result: Result, hasPassed: boolean): object {
  const { base, order, skipped, commit, built, test } = result;
  return {
    passed: hasPassed,
    base,
    branches: result.branches.map(({ name, commit, ahead }) => ({ name, commit, ahead })),
    base_conflicts: result.baseConflicts,
    conflicts: result.pairs,
    order,
    left_out: result.leftOut,
    skipped,
    commit,
    branch: built,
    test: test && { passed: test.hasPassed, commands: test.results.map(commandJson) },
  };
}
