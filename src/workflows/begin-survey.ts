import { holdingsOf } from '../agents/holdings.ts';
import { Backlog } from '../backlog/backlog.ts';
import { isOpen } from '../backlog/issue.ts';
import { LabelSet } from '../backlog/label-set.ts';
import type { Home, Ref } from '../backlog/ref.ts';
import { unique } from '../collections.ts';
import type { Config } from '../config/config.ts';
import {
  type Installation,
  planInstallation,
  installedAt as recordedInstallation,
} from '../decide/installation.ts';
import { UsableLabels } from '../decide/usable-labels.ts';
import { Archived } from '../errors.ts';
import { summariseHandoffs } from '../journal/handoffs.ts';
import { TrailNames } from '../trail/names.ts';
import { blockersNamedBy, statementsOf } from '../trail/pull.ts';
import { closeConfigReports } from './config-report.ts';
import { journalAt } from './journal.ts';
import { fetchLedger, type LedgerAccess } from './ledger.ts';
import type { Tracker } from './ports.ts';
import type { Rations } from './rations.ts';
import { extendSnapshot, readSnapshot } from './read-snapshot.ts';
import { readTaxonomy } from './read-taxonomy.ts';
import { Survey } from './survey.ts';
import { Trails } from './trails.ts';
import { type Trigger, trigger } from './trigger.ts';
import type { Writer } from './writer.ts';

interface SurveyOptions {
  includesOld: boolean;
  /** Replaces the recorded moment of installation. */
  startsAt?: number;
  ledger: LedgerAccess;
  rations: Rations;
}

/** Reads the repository, sets it up if it is new, and works out which issues a trigger is about. */
export async function beginSurvey(
  tracker: Tracker,
  config: Config,
  given: Trigger,
  writer: Writer,
  { includesOld, startsAt, ledger, rations }: SurveyOptions,
): Promise<{ survey: Survey; cause: Trigger }> {
  const labels = await tracker.listLabels();
  const now = tracker.now();
  const installedAt = startsAt ?? recordedInstallation(labels) ?? now;

  // A changed spec may have dropped a relationship to any issue.
  const names = new TrailNames(config.trail);
  const cause = {
    ...given,
    isSweep: given.isSweep || given.pushedPaths.some((path) => names.issueOfSpec(path)),
  };
  tracker.invalidate(cause);
  const trails = await Trails.read(tracker, config, writer.noteUnread, cause.isSweep ? 'lasting' : undefined);
  const stored = await fetchLedger(ledger.ledger);
  // The tracker learns the time from replies, and all before this may have come from memory.
  const readAt = tracker.now();
  const holdings = holdingsOf(stored.ledger.claims, ledger.now());
  const handoffs = summariseHandoffs(await journalAt(ledger.ledger, stored.journalCommit));
  const claimed = [...holdings].flatMap(([ref, { isLive }]) => (cause.isSweep || !isLive ? ref : []));
  const named = unique([...issuesConcerned(cause, trails, tracker.home, installedAt), ...claimed]);
  // A merge closes issues, and their own events may come later.
  tracker.invalidate(trigger({ named: cause.pulls.length > 0 || tracker.neighbours ? named : [] }));
  const waitedOn = trails.pulls.flatMap((pull) =>
    pull.state === 'open' ? blockersNamedBy(pull, tracker.home) : [],
  );
  if (tracker.neighbours) tracker.invalidate(trigger({ named: waitedOn }));
  const listed = await tracker.listIssues();

  const taxonomy = await readTaxonomy(tracker, config, labels, listed);
  const labelSet = new LabelSet(taxonomy);
  const installation = planInstallation(labels, { taxonomy, labelSet }, now, startsAt);
  const { definitions } = installation;
  const usable = new UsableLabels(
    labelSet,
    [...labels, ...definitions].map(({ name }) => name),
  );

  const reading = {
    source: tracker,
    files: tracker.code,
    config,
    closedSteps: 1,
    handoffs,
    isShallow: tracker.neighbours !== undefined,
    defersBlocks: true,
    onUnread: writer.noteUnread,
    readHoldings: async () => holdings,
  };
  const snapshot = await extendSnapshot(reading, await readSnapshot(reading, listed, waitedOn), named);
  // An installation on many repositories defines hundreds of labels. An event may need one at once.
  await install(installation, given.named.length + given.pulls.length === 0 ? rations : writer, writer);
  await writer.write(await closeConfigReports(listed, tracker));

  const started = new Set<Ref>();
  for (const name of cause.branches) {
    const ref = trails.candidateOf(name);
    const tied = ref ? await trails.branchesTiedTo(ref, snapshot) : [];
    if (ref && tied.some((branch) => branch.name === name)) started.add(ref);
  }
  const enforced = new Set([
    ...(cause.enforced ?? []),
    ...(includesOld ? listed.filter(isOpen).map(({ ref }) => ref) : []),
  ]);
  const relabelled = config.enforcedIssues === 'changed' ? cause.labelChanges : [];
  const changed = new Set<Ref>([
    ...cause.changed,
    ...relabelled.filter(({ label }) => taxonomy.meaningOf(label)).map(({ ref }) => ref),
    ...started,
    ...enforced,
  ]);
  // Issues that waited for the write budget are named too, and may be old ones that a sweep took on.
  const opened = new Set(cause.postponed?.length ? [] : cause.enforced);
  const backlog = new Backlog(snapshot, taxonomy);
  const start = { backlog, usable, installedAt, changed, enforced, opened, started, now: readAt };
  return { survey: new Survey(reading, tracker, trails, start, { ...cause, named }, writer), cause };
}

/** The moment is recorded even if the labels fail, or the next try would take later issues for old ones. */
async function install(
  { definitions, record }: Installation,
  definer: Rations | Writer,
  writer: Writer,
): Promise<void> {
  const written = await definer.write(definitions).catch(async (error: unknown) => {
    if (!(error instanceof Archived)) await writer.write(record([]));
    throw error;
  });
  await writer.write(record(written));
}

function issuesConcerned(cause: Trigger, trails: Trails, home: Home, installedAt: number): Ref[] {
  const pulls = trails.pulls.filter(
    ({ number, updatedAt }) => cause.pulls.includes(number) || (cause.isSweep && updatedAt >= installedAt),
  );
  const formerly = cause.formerBodies.map((former) => statementsOf(former, home));
  return unique([
    ...cause.named,
    ...formerly.flatMap(({ closes, declarations }) => [...closes, ...declarations.map(({ to }) => to)]),
    ...pulls.flatMap((pull) => trails.candidatesOf(pull)),
    ...cause.branches.flatMap((name) => trails.candidateOf(name) ?? []),
  ]);
}
