import { localRef, type Ref } from '../tracker/ref.ts';
import type { Journal } from './journal.ts';

/** A shared value that the work on an issue has read. */
export interface Reliance {
  key: string;
  readVersion: number;
  version: number;
  /** Who wrote the present version. */
  agent: string;
  /** A value that was changed and rolled back has not changed. */
  isChanged: boolean;
}

export interface OpenBlockers {
  agent: string;
  /** The first few, shortened. */
  blockers: string[];
  total: number;
  /** The agent's last word was a blocker, with nothing to do next. */
  hasStopped?: boolean;
}

/** What the journal's index says about one issue. */
export interface HandoffSummary {
  /** From the last checkpoint, if it has open blockers. */
  stuck?: OpenBlockers;
  reliances: Reliance[];
}

export function summariseHandoffs({ checkpoints, values, reads }: Journal): Map<Ref, HandoffSummary> {
  const summaries = new Map<Ref, HandoffSummary>();
  const summaryOf = (number: number): HandoffSummary => {
    const summary = summaries.get(localRef(number)) ?? { reliances: [] };
    summaries.set(localRef(number), summary);
    return summary;
  };
  for (const { number, agent, blockers, open_blockers: total, stopped: hasStopped } of checkpoints)
    if (total > 0) summaryOf(number).stuck = { agent, blockers, total, hasStopped };
  const byKey = new Map(values.map((value) => [value.key, value]));
  for (const { number, key, version: readVersion, fingerprint } of reads.toSorted((a, b) =>
    a.key < b.key ? -1 : 1,
  )) {
    const value = byKey.get(key);
    if (!value) continue;
    const { version, agent } = value;
    summaryOf(number).reliances.push({
      key,
      readVersion,
      version,
      agent,
      isChanged: value.fingerprint !== fingerprint,
    });
  }
  return summaries;
}

export function changedIn(summary: HandoffSummary | undefined): Reliance[] {
  return summary?.reliances.filter(({ isChanged }) => isChanged) ?? [];
}
