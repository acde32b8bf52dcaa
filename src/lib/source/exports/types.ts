export interface Exports {
  names: Set<string>;
  /** Modules that are passed on whole, as written. Empty text stands for one that has no name. */
  wildcards: string[];
  /** For a name that is passed on from another module: that module, and the name there. */
  origins: Map<string, { module: string; name: string }>;
}

export function noExports(): Exports {
  return { names: new Set(), wildcards: [], origins: new Map() };
}
