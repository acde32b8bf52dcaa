import { backlogOf } from '../backlog/backlog.ts';
import { sumCosts } from '../journal/costs.ts';
import { summariseHandoffs } from '../journal/handoffs.ts';
import { describeUnread } from '../messages/unread.ts';
import { findContradictions } from '../notes/contradictions.ts';
import { NOTE_LIMITS } from '../notes/note.ts';
import { buildReport } from '../report/build-report.ts';
import { findLapses } from '../report/loose-ends.ts';
import type { Report } from '../report/report.ts';
import { withOneLedgerRead } from './ledger.ts';
import { findStraySpecs, NO_PULL_ENDS, readPullEnds } from './loose-ends.ts';
import { readNotes } from './notes.ts';
import { readMetrics } from './read-metrics.ts';
import { readSnapshot, type Sources } from './read-snapshot.ts';
import { type OnUnread, readOrNote } from './unread.ts';

export interface ReportOptions {
  agents?: number;
  windowDays?: number;
}

const EXPORT_GAP =
  'An export has no pull requests or branches, so reviews, merges and branches were not looked at.';

export async function readReport(sources: Sources, options: ReportOptions = {}): Promise<Report> {
  const { source, files, tracker, config } = sources;
  const gaps = new Set(tracker ? [] : [EXPORT_GAP]);
  const onUnread: OnUnread = (unread) => gaps.add(describeUnread(unread));
  const { ledger, ...stored } = await withOneLedgerRead(sources);
  const journal = stored.readJournal && (await readOrNote('the journal', stored.readJournal(), onUnread));
  const handoffs = journal && summariseHandoffs(journal);
  const backlog = backlogOf(await readSnapshot({ ...stored, closedSteps: 0, handoffs, onUnread }), config);
  const now = tracker?.now() ?? Date.now();
  const { claimEvents, ...metrics } = await readMetrics({
    activity: tracker?.activity,
    ledger,
    backlog,
    config,
    now,
    windowDays: options.windowDays,
  });
  const limit = tracker ? NOTE_LIMITS.notesOnGitHub : NOTE_LIMITS.notes;
  const notes =
    files &&
    (await readOrNote('the notes', readNotes(files, config, { home: source.home, limit }), onUnread));
  return buildReport({
    backlog,
    now,
    agents: options.agents ?? config.report.agents,
    ends: {
      ...(tracker ? await readPullEnds(tracker, backlog, onUnread) : NO_PULL_ENDS),
      straySpecs: (await readOrNote('the specs', findStraySpecs(sources, backlog), onUnread)) ?? [],
      lapses: findLapses(backlog, claimEvents),
      contradictions: notes ? findContradictions(notes.book) : [],
      noteProblems: notes?.problems ?? [],
    },
    metrics,
    costs: sumCosts(journal?.usage ?? []),
    gaps: [...gaps],
  });
}
