import { sum, type UsageRow } from './journal.ts';

/** What agents have reported. A figure that none of them gave is undefined. */
export interface Spend {
  tokens: number | undefined;
  cost: number | undefined;
}

/** Each list has the dearest first. Null stands for rows so old that only their model is kept. */
export interface Costs {
  total: Spend;
  byIssue: (Spend & { name: number | null })[];
  byAgent: (Spend & { name: string | null })[];
  byModel: (Spend & { name: string })[];
}

export function sumCosts(rows: readonly UsageRow[]): Costs | undefined {
  const by = <Name>(nameOf: (row: UsageRow) => Name): (Spend & { name: Name })[] => {
    const sums = new Map<Name, Spend & { name: Name }>();
    for (const row of rows) {
      const name = nameOf(row);
      const { tokens, cost } = sums.get(name) ?? {};
      sums.set(name, { name, tokens: sum(tokens, row.tokens), cost: sum(cost, row.cost) });
    }
    return [...sums.values()].sort(
      (a, b) => (b.cost ?? 0) - (a.cost ?? 0) || (b.tokens ?? 0) - (a.tokens ?? 0),
    );
  };
  const [total] = by(() => null);
  return (
    total && {
      total: { tokens: total.tokens, cost: total.cost },
      byIssue: by(({ number }) => number),
      byAgent: by(({ agent }) => agent),
      byModel: by(({ model }) => model),
    }
  );
}
