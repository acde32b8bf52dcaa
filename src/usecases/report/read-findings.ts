import type { Backlog } from '../../core/backlog/backlog.ts';
import type { Config } from '../../core/config/config.ts';
import {
  lastReviewStep,
  type ReportFindings,
  type Stray,
  type StuckPull,
} from '../../core/report/findings.ts';
import { localRef, type Ref } from '../../core/tracker/ref.ts';
import { isLikely } from '../../core/trail/branch-name.ts';
import { TrailNames } from '../../core/trail/names.ts';
import { type Pull, statementsOf } from '../../core/trail/pull.ts';
import { issueNamedBySpec } from '../../core/trail/spec.ts';
import { append, unique } from '../../lib/collections.ts';
import { nameMatcher } from '../../lib/globs/matcher.ts';
import { DAY_MS } from '../../lib/text/duration.ts';
import type { Sources } from '../backlog/read-snapshot.ts';
import type { IssueSource, Tracker } from '../ports/ports.ts';
import { type OnUnread, readOrNote } from '../ports/unread.ts';
import { Trails } from '../trail/trails.ts';

export type PullFindings = Pick<
  ReportFindings,
  'openPulls' | 'stuckPulls' | 'mergedButOpen' | 'strayBranches'
>;

export const NO_PULL_FINDINGS: PullFindings = {
  openPulls: new Map(),
  stuckPulls: [],
  mergedButOpen: [],
  strayBranches: [],
};

/** What people keep beside their specs. */
const NOT_A_SPEC = /(?:^|\/)(?:[_.][^/]*|readme|index|[^/]*template[^/]*)\.md$/i;
/** Reading a file costs a request on a server without GraphQL. */
const MAX_UNNAMED_SPECS_READ = 100;

export async function readPullFindings(
  tracker: Tracker,
  backlog: Backlog,
  config: Config,
  onUnread: OnUnread,
): Promise<PullFindings> {
  const trails = await readOrNote(
    'the pull requests and the branches',
    Trails.read(tracker, config, onUnread, 'lasting'),
    onUnread,
  );
  if (!trails) return NO_PULL_FINDINGS;
  const part = async <Item>(subject: string, reading: Promise<Item[]>): Promise<Item[]> =>
    (await readOrNote(subject, reading, onUnread)) ?? [];
  const { snapshot } = backlog;
  const openPulls = new Map<Ref, number[]>();
  for (const pull of trails.pulls) {
    if (pull.state === 'open')
      for (const ref of trails.issuesOf(pull, snapshot)) append(openPulls, ref, pull.number);
  }
  return {
    openPulls,
    stuckPulls: await part('the reviews', findStuckPulls(tracker, trails.pulls, config.report.reviewDays)),
    mergedButOpen: await part(
      'the issues of merged pull requests',
      findMergedButOpen(tracker, backlog, trails, openPulls),
    ),
    strayBranches: await part('the issues of branches', findStrayBranches(tracker, backlog, trails, config)),
  };
}

/** The longest wait first. */
async function findStuckPulls(tracker: Tracker, pulls: Pull[], days: number): Promise<StuckPull[]> {
  const limit = tracker.now() - days * DAY_MS;
  const old = pulls.filter(
    ({ state, isDraft, createdAt }) => state === 'open' && !isDraft && createdAt < limit,
  );
  const steps = await tracker.pulls.readReviewSteps(old);
  return old
    .map((pull) => ({ pull, step: lastReviewStep(pull, steps.get(pull.number) ?? []) }))
    .filter(({ step }) => step.at < limit)
    .sort((a, b) => a.step.at - b.step.at);
}

/** An issue that was reopened since, or that somebody is still at, is open on purpose. */
async function findMergedButOpen(
  tracker: Tracker,
  backlog: Backlog,
  trails: Trails,
  openPulls: ReadonlyMap<Ref, number[]>,
): Promise<ReportFindings['mergedButOpen']> {
  const merged = new Map<Ref, Pull[]>();
  for (const pull of trails.pulls.filter(({ state }) => state === 'merged')) {
    // One that forgot to close anything is what this looks for, so there a likely name is worth a person's look.
    const isSilent = statementsOf(pull, tracker.home).closes.length === 0;
    const likely = isSilent ? trails.names.likelyIssueOf(pull.branch) : undefined;
    for (const ref of likely ? [localRef(likely)] : trails.issuesOf(pull, backlog.snapshot))
      if (backlog.issue(ref)?.state === 'open' && (await trails.speaksFor(pull, ref)))
        append(merged, ref, pull);
  }
  const issues = backlog.open.filter(
    ({ ref }) => merged.has(ref) && !openPulls.has(ref) && !backlog.snapshot.leases.get(ref)?.isLive,
  );
  const histories = await tracker.readHistories(issues);
  const found: ReportFindings['mergedButOpen'] = [];
  for (const { ref } of issues) {
    const reopenedAt = histories.get(ref)?.events.findLast(({ kind }) => kind === 'reopened')?.at ?? 0;
    const pull = merged.get(ref)?.findLast(({ closedAt = 0 }) => closedAt > reopenedAt);
    if (pull) found.push({ ref, pull });
  }
  return found;
}

async function findStrayBranches(
  tracker: Tracker,
  backlog: Backlog,
  trails: Trails,
  config: Config,
): Promise<Stray[]> {
  const { trail, report, claims } = config;
  const isLongLived = nameMatcher([...trail.integrationBranches, ...report.ignoredBranches]);
  const accounted = new Set([
    tracker.pulls.defaultBranch,
    ...trails.pulls.flatMap((pull) =>
      !pull.isFork && trails.issuesOf(pull, backlog.snapshot).length > 0 ? pull.branch : [],
    ),
    ...[...backlog.snapshot.leases.values()].map(({ claim }) => claim.branch),
  ]);
  const branches = (await tracker.pulls.listBranches())
    .filter(
      ({ name }) =>
        !accounted.has(name) && !isLongLived(name) && !`refs/heads/${name}`.startsWith(claims.ref),
    )
    .map(({ name }) => ({ name, ref: trails.candidateOf(name) }));
  const issues = await tracker.lookUp(unique(branches.flatMap(({ ref }) => ref ?? [])));
  const strays = branches.map(({ name, ref }): Stray => {
    const issue = ref && issues.get(ref);
    const branch = trails.names.readBranch(name);
    const facts = {
      claim: ref && backlog.snapshot.leases.get(ref)?.claim,
      titles: typeof issue === 'object' ? [issue.title] : [],
    };
    return { name, ref: branch && isLikely(branch, facts) ? ref : undefined };
  });
  return withoutIssue(tracker, backlog, strays);
}

export async function findStraySpecs({ source, files, config }: Sources, backlog: Backlog): Promise<Stray[]> {
  if (!files) return [];
  const names = new TrailNames(config.trail);
  const paths = (await files.listFolder(names.specFolder))
    .filter((path) => names.issueOfSpec(path) || (/\.md$/i.test(path) && !NOT_A_SPEC.test(path)))
    .sort();
  const unnamed = paths.filter((path) => !names.issueOfSpec(path)).slice(0, MAX_UNNAMED_SPECS_READ);
  const contents = unnamed.length > 0 ? await files.readFiles(unnamed) : undefined;
  const specs = paths.map((name) => {
    const content = contents?.get(name);
    const number = content?.kind === 'text' ? issueNamedBySpec(content.text) : names.issueOfSpec(name);
    return { name, ref: number ? localRef(number) : undefined };
  });
  return withoutIssue(source, backlog, specs);
}

/** A number that an export merely lacks proves nothing. */
async function withoutIssue(source: IssueSource, backlog: Backlog, candidates: Stray[]): Promise<Stray[]> {
  const unread = unique(candidates.flatMap(({ ref }) => (ref && !backlog.issue(ref) ? ref : [])));
  const found = await source.lookUp(unread);
  return candidates.filter(({ ref }) => {
    const issue = ref && (backlog.issue(ref) ?? found.get(ref));
    return !ref || issue === 'missing' || (typeof issue === 'object' && issue.isPull);
  });
}
