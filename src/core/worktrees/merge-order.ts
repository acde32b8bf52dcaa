export interface Candidate {
  name: string;
  commit: string;
  /** How many commits it has that the base lacks. */
  ahead: number;
}

export interface MergeTrials {
  merge(into: string, commit: string, name: string): Promise<{ commit: string } | { conflicts: string[] }>;
  /** Cheaper, as it makes no commit. Undefined if they merge. */
  conflictsBetween(one: string, other: string): Promise<string[] | undefined>;
}

export interface Conflict {
  branch: string;
  files: string[];
}

export interface MergePlan {
  baseConflicts: Conflict[];
  pairs: { branches: [string, string]; files: string[] }[];
  /** Each merges cleanly into the base with all those before it. */
  order: string[];
  /** These merge into the base, but not on top of the order. */
  leftOut: Conflict[];
  /** The base with the whole order merged. */
  commit: string;
}

export async function planMerges(
  base: string,
  branches: readonly Candidate[],
  { merge, conflictsBetween }: MergeTrials,
): Promise<MergePlan> {
  const plan: MergePlan = { baseConflicts: [], pairs: [], order: [], leftOut: [], commit: base };

  // Pairs are compared on top of the base, or what the base changed between their starts would count too.
  const fitting: (Candidate & { onBase: string })[] = [];
  for (const branch of branches) {
    const result = await merge(base, branch.commit, branch.name);
    if ('commit' in result) fitting.push({ ...branch, onBase: result.commit });
    else plan.baseConflicts.push({ branch: branch.name, files: result.conflicts });
  }
  for (const [index, one] of fitting.entries()) {
    for (const other of fitting.slice(index + 1)) {
      const files = await conflictsBetween(one.onBase, other.onBase);
      if (files) plan.pairs.push({ branches: [one.name, other.name], files });
    }
  }

  // Fewest conflicts first lets most in. Fewest commits first puts a branch before those stacked on it.
  const conflictCount = ({ name }: Candidate): number =>
    plan.pairs.filter((pair) => pair.branches.includes(name)).length;
  for (const branch of fitting.toSorted((a, b) => conflictCount(a) - conflictCount(b) || a.ahead - b.ahead)) {
    const result = await merge(plan.commit, branch.commit, branch.name);
    if ('commit' in result) {
      plan.order.push(branch.name);
      plan.commit = result.commit;
    } else plan.leftOut.push({ branch: branch.name, files: result.conflicts });
  }
  return plan;
}
