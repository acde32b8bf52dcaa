import { branchNames, branchTip, openPulls } from '../git/refs.ts';
import { APP } from '../state/app.ts';
import { timestamp } from '../state/clock.ts';
import type { CheckRun, CheckSuite, Conclusion, Integration, Repo, Status } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { appJson, userJson } from './accounts.ts';
import { nodeId, WEB } from './common.ts';
import { simpleCommitJson } from './git.ts';
import { repoUrl, repoWebUrl } from './repos.ts';

const WORST_FIRST: Conclusion[] = [
  'action_required',
  'cancelled',
  'timed_out',
  'failure',
  'success',
  'neutral',
  'skipped',
];

/** The newest run of each name in each suite. */
export const latestRuns = (runs: CheckRun[]): CheckRun[] =>
  runs.filter((run) => run === runs.findLast(({ suite, name }) => suite === run.suite && name === run.name));

function integrationJson(world: World, app: Integration) {
  if (app === APP) return appJson(world);
  const { id, slug } = app;
  return {
    ...appJson(world),
    id,
    slug,
    name: slug,
    client_id: `Iv1.fake${slug}`,
    node_id: nodeId('A', id),
    owner: userJson(world, world.account(`${slug}-maintainers`, 'Organization')),
    external_url: `${WEB}/apps/${slug}`,
    html_url: `${WEB}/apps/${slug}`,
    permissions: { checks: 'write', metadata: 'read' },
    events: [],
  };
}

/** A pull request from a fork is never listed. */
function pullRequestsJson(world: World, { repo, commit }: CheckSuite) {
  const home = { id: repo.id, url: repoUrl(world, repo), name: repo.name };
  return openPulls(repo)
    .filter(({ pull }) => pull.head === commit && pull.headRepo === repo)
    .map(({ number, pull }) => ({
      id: pull.id,
      number,
      url: `${home.url}/pulls/${number}`,
      head: { ref: pull.headRef, sha: pull.head.sha, repo: home },
      base: { ref: pull.baseRef, sha: pull.base.sha, repo: home },
    }));
}

export function checkRunJson(world: World, run: CheckRun) {
  const { id, suite, name, status, conclusion, title, summary, text } = run;
  const url = `${repoUrl(world, suite.repo)}/check-runs/${id}`;
  return {
    id,
    node_id: nodeId('CR', id),
    name,
    head_sha: suite.commit.sha,
    external_id: run.externalId,
    url,
    html_url: `${repoWebUrl(suite.repo)}/runs/${id}`,
    details_url: run.detailsUrl ?? `${WEB}/apps/${suite.app.slug}`,
    status,
    conclusion,
    started_at: timestamp(run.startedAt),
    completed_at: run.completedAt === null ? null : timestamp(run.completedAt),
    output: {
      title,
      summary,
      text,
      annotations_count: run.annotations.length,
      annotations_url: `${url}/annotations`,
    },
    check_suite: { id: suite.id },
    app: integrationJson(world, suite.app),
    pull_requests: pullRequestsJson(world, suite),
  };
}

export function checkSuiteJson(world: World, suite: CheckSuite) {
  const { id, repo, commit } = suite;
  const url = `${repoUrl(world, repo)}/check-suites/${id}`;
  const runs = latestRuns(repo.checkRuns.filter((run) => run.suite === suite));
  const isComplete = runs.every(({ status }) => status === 'completed');
  return {
    id,
    node_id: nodeId('CS', id),
    url,
    check_runs_url: `${url}/check-runs`,
    head_branch: branchNames(repo).find((name) => branchTip(repo, name) === commit) ?? null,
    head_sha: commit.sha,
    head_commit: simpleCommitJson(commit),
    before: commit.parents[0]?.sha ?? null,
    after: commit.sha,
    status: isComplete ? 'completed' : 'in_progress',
    conclusion: isComplete ? WORST_FIRST.find((each) => runs.some((run) => run.conclusion === each)) : null,
    latest_check_runs_count: runs.length,
    app: integrationJson(world, suite.app),
    pull_requests: pullRequestsJson(world, suite),
    created_at: timestamp(suite.createdAt),
    updated_at: timestamp(world.now()),
  };
}

export type PostedStatus = Status & { description?: string; target_url?: string };

export const statusJson = (
  world: World,
  repo: Repo,
  { id, commit, context, state, at, description, target_url }: PostedStatus,
) => ({
  id,
  node_id: nodeId('SC', id),
  url: `${repoUrl(world, repo)}/statuses/${commit.sha}`,
  context,
  state,
  description: description ?? null,
  target_url: target_url ?? null,
  avatar_url: null,
  created_at: timestamp(at),
  updated_at: timestamp(at),
});
