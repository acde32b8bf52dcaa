/** One line of the benchmark's table. */
export interface Figure {
  work: string;
  measured: string;
  target?: string;
  /** Absent where there is no target. */
  isMet?: boolean;
}
