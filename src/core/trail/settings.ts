export interface TrailConfig {
  /** Patterns with `{type}`, `{number}` and `{slug}`. */
  specs: string;
  branches: string;
  /** The first is the default. */
  types: Map<string, string[]>;
  setsStatus: boolean;
  integrationBranches: string[];
}
