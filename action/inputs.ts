import * as core from '@actions/core';
import { InputError } from '../src/lib/errors.ts';

export interface Inputs {
  token: string;
  isDryRun: boolean;
  /** Set the ranking's outputs however large the backlog is. */
  alwaysRanks: boolean;
  /** Where to write the report as a page. */
  htmlPath: string | undefined;
  repo: string;
  apiUrl: string | undefined;
  eventName: string;
  eventPath: string | undefined;
  /** This run's page, which shows the job summary. */
  runUrl: string | undefined;
}

export function readInputs(): Inputs {
  const {
    GITHUB_REPOSITORY: repo,
    GITHUB_EVENT_NAME: eventName,
    GITHUB_API_URL,
    GITHUB_EVENT_PATH,
    GITHUB_SERVER_URL: server,
    GITHUB_RUN_ID: runId,
  } = process.env;
  if (!repo || !eventName)
    throw new InputError('This runs as a step of a GitHub workflow. Elsewhere, use signalbox sweep.');
  const token = core.getInput('github-token') || process.env.GITHUB_TOKEN;
  if (!token)
    throw new InputError("The github-token input is empty. Leave it out to use the workflow's own token.");
  return {
    token,
    isDryRun: readSwitch('dry-run'),
    alwaysRanks: readSwitch('rank'),
    htmlPath: core.getInput('html-report') || undefined,
    repo,
    apiUrl: GITHUB_API_URL,
    eventName,
    eventPath: GITHUB_EVENT_PATH,
    runUrl: server && runId ? `${server}/${repo}/actions/runs/${runId}` : undefined,
  };
}

function readSwitch(name: string): boolean {
  const value = core.getInput(name).toLowerCase();
  if (!['', 'true', 'false'].includes(value))
    throw new InputError(`The ${name} input must be true or false.`);
  return value === 'true';
}
