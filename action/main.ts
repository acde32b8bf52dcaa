import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as core from '@actions/core';
import { connect } from '../src/adapters/github/client/connect.ts';
import { openForEvent } from '../src/adapters/github/cold-start.ts';
import { isForkRun, relayedHeadIn, relayedTrigger, triggerOf } from '../src/adapters/github/events.ts';
import { STATUS_NAME } from '../src/adapters/github/pulls/verdict-status.ts';
import type { Priorities } from '../src/core/backlog/priorities.ts';
import { checkBlocks, verdictTitle } from '../src/core/check/wording.ts';
import { describeEffect, describeRun } from '../src/core/effects/describe.ts';
import { describePostponed } from '../src/core/effects/postponed.ts';
import { describeUnread } from '../src/core/effects/unread.ts';
import type { Report } from '../src/core/report/report.ts';
import { reportBlocks } from '../src/core/report/wording.ts';
import { Archived, hasStatus, InputError, messageOf } from '../src/lib/errors.ts';
import { type Block, plain } from '../src/lib/markdown/build.ts';
import { ConfigError } from '../src/lib/settings/config-error.ts';
import { shortSha } from '../src/lib/text/words.ts';
import { readPriorities } from '../src/usecases/backlog/read-backlog.ts';
import { sourcesOf } from '../src/usecases/claims/ledger.ts';
import { mergeTriggers } from '../src/usecases/ports/trigger.ts';
import { loadConfigOrReport, reconcileAndWait } from '../src/usecases/reconcile/unattended.ts';
import { Executor } from '../src/usecases/reconcile/write/executor.ts';
import { reportOnSchedule } from '../src/usecases/report/publish-report.ts';
import { readReport } from '../src/usecases/report/read-report.ts';
import { reportPage } from '../src/web/page.ts';
import { readInputs } from './inputs.ts';
import { jobSummary, nextUp } from './summary.ts';

/** A workflow's token has 1,000 requests an hour, and a listing takes one for every 100 issues. */
const MAX_LISTED_FOR_AN_EVENT = 300;

/** The runner obeys `##[command]` anywhere in a line, and a label could be called that. */
function log(line: string): void {
  core.info(line.replaceAll('##[', '## ['));
}

async function run(): Promise<void> {
  const { token, isDryRun, repo, apiUrl, eventName, eventPath, htmlPath, alwaysRanks, runUrl } = readInputs();
  const payload: unknown = eventPath ? JSON.parse(await readFile(eventPath, 'utf8')) : {};
  const given = triggerOf(eventName, payload);
  if (!given) {
    log(`Nothing to do for this ${eventName} event.`);
    core.setOutput('changes', 0);
    return;
  }

  const client = connect({
    token,
    apiUrl,
    onWait: (ms) => log(`GitHub asks for a pause of ${Math.ceil(ms / 1000)} s.`),
  });
  const repository = await openForEvent(client, repo, {
    isInstallationToken: token.startsWith('ghs_'),
    isScheduled: given.isScheduled,
    listUpTo: alwaysRanks || htmlPath ? Number.POSITIVE_INFINITY : MAX_LISTED_FOR_AN_EVENT,
  });
  const relayed = relayedHeadIn(payload);
  const cause = relayed
    ? mergeTriggers([given, relayedTrigger(relayed, await repository.pulls.list())])
    : given;
  const status = repository.checks.alsoAsStatus(runUrl);
  const executor: Executor = new Executor(repository, {
    isDryRun,
    onEffect: (effect) => log(`${executor.isObserving ? 'Not done: ' : ''}${plain(describeEffect(effect))}`),
  });
  const config = await loadConfigOrReport(repository, cause, executor).catch(async (error: unknown) => {
    if (executor.isObserving) await writeSummary('The configuration is not valid.', executor, []);
    throw error;
  });
  const { examined, checked, postponed, followUp, isArchived } = await reconcileAndWait(
    repository,
    config,
    cause,
    executor,
    {
      sleep: (ms) => sleep(ms),
    },
  );
  if (isArchived) throw new Archived();
  if (!executor.isDryRun && repository.checks.mayPublish)
    for (const commit of await status.catchUp()) log(`post the status on ${shortSha(commit)}`);
  if (followUp) core.warning(describePostponed(postponed?.length ?? 0, followUp.at - repository.now()));
  const sources = sourcesOf(repository, config);
  const report = cause.isScheduled ? await reportOnSchedule(repository, config, executor) : undefined;
  if (htmlPath) await savePage(htmlPath, report ?? (await readReport(sources)));
  const ranking = report ?? (repository.neighbours ? undefined : await readPriorities(sources));

  const { applied, failures } = executor;
  const outcome = describeRun({
    examined,
    changes: applied.length,
    failures: failures.length,
    isDryRun: executor.isDryRun,
  });
  log(outcome);
  const [pull] = checked.filter(({ number }) => cause.pulls.includes(number) || checked.length === 1);
  core.setOutput('changes', applied.length);
  if (ranking) setOutputs(ranking.priorities);
  core.setOutput('conclusion', pull?.conclusion ?? '');
  const details = report
    ? reportBlocks(report)
    : pull?.verdict
      ? checkBlocks(pull.verdict, [])
      : nextUp(ranking);
  await writeSummary(outcome, executor, details);
  const isReadOnly = isForkRun(eventName, payload);
  for (const { effect, error } of failures) {
    const message = `${plain(describeEffect(effect))}: ${error.message}`;
    if (isReadOnly && hasStatus(error, 403)) log(`Not done with a fork's token: ${message}`);
    else core.setFailed(message);
  }
  if (status.isRefused && !isReadOnly)
    core.warning(
      `The status "${STATUS_NAME}" could not be posted. That takes "statuses: write", which signalbox init --upgrade adds.`,
    );
  for (const each of executor.unread) (each.isSettled ? core.warning : core.setFailed)(describeUnread(each));
  // Where no check can be written, the job's own result is the only verdict that GitHub will show.
  if (pull?.verdict && !pull.isPublished && !executor.isObserving) {
    core.warning(
      'The Signalbox check could not be written. That takes "checks: write", and for forks the relay workflow that signalbox init writes.',
    );
    if (pull.conclusion === 'failure' || pull.conclusion === 'pending')
      core.setFailed(verdictTitle(pull.verdict));
  }
}

async function writeSummary(outcome: string, executor: Executor, details: Block[]): Promise<void> {
  if (process.env.GITHUB_STEP_SUMMARY)
    await core.summary.addRaw(jobSummary(outcome, executor, details), true).write();
}

async function savePage(path: string, report: Report): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, reportPage(report));
}

function setOutputs({ ready, blocked, cycles }: Priorities): void {
  core.setOutput('next', ready[0]?.issue.number ?? '');
  core.setOutput(
    'ready',
    ready.map(({ issue }) => issue.number),
  );
  core.setOutput(
    'blocked',
    blocked.map(({ issue }) => issue.number),
  );
  core.setOutput('cycles', cycles);
}

try {
  await run().catch((error: unknown) => {
    if (!(error instanceof Archived)) throw error;
    log(error.message);
  });
} catch (error) {
  if (error instanceof ConfigError) {
    for (const { line, message } of error.problems)
      core.error(message, { file: error.path, startLine: line });
  }
  core.setFailed(
    error instanceof ConfigError ? `Signalbox is paused until ${error.path} is fixed.` : messageOf(error),
  );
  if (!(error instanceof InputError) && error instanceof Error) core.debug(error.stack ?? '');
}
