export interface Pacing {
  /** Swapping a label is two events, and an agent's edits come in a burst. */
  gatherMs: number;
  /** After a pass that GitHub failed. */
  retryDelaysMs: number[];
  sweepsAtStart: boolean;
  /** How long a silent replica keeps a repository. Longer than GitHub takes over a write. */
  lockMs: number;
  /** How long passes may go on after SIGTERM. */
  drainMs: number;
}

export const DEFAULT_PACING: Pacing = {
  gatherMs: 1000,
  retryDelaysMs: [5000, 30_000, 120_000, 600_000],
  sweepsAtStart: true,
  lockMs: 30_000,
  drainMs: 25_000,
};
