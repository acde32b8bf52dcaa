import { seeded } from './random.ts';

export interface Task {
  number: number;
  blockers: number[];
  globs: string[];
  /** Sample files that the globs cover. Two tasks conflict if they share one. */
  paths: string[];
  priority: string;
}

/** Each glob with the samples that it covers, spelled out so that the checks owe nothing to the product. */
function locksIn(area: string): [glob: string, paths: string[]][] {
  const [index, routes, test, schema] = [
    'index.ts',
    'api/routes.ts',
    'api/routes.test.ts',
    'db/schema.sql',
  ].map((name) => `${area}/${name}`) as [string, string, string, string];
  return [
    [`${area}/**`, [index, routes, test, schema]],
    [`${area}/**/*.ts`, [index, routes, test]],
    [`${area}/api/**`, [routes, test]],
    [`${area}/*/routes.*`, [routes, test]],
    [`${area}/**/*.test.ts`, [test]],
    [`${area}/db/*.sql`, [schema]],
    [index, [index]],
    [routes, [routes]],
  ];
}

/** About five tasks to an area. A third wait for an earlier task, and a quarter lock a second glob. */
export function makeBacklog(size: number, seed: string): Task[] {
  const random = seeded(`${seed}/backlog`);
  const locks = Array.from({ length: Math.ceil(size / 5) }, (_, area) => locksIn(`area${area}`)).flat();
  return Array.from({ length: size }, (_, earlier) => {
    const chosen = [random.pick(locks), ...(random.chance(1 / 4) ? [random.pick(locks)] : [])];
    return {
      number: earlier + 1,
      blockers: earlier > 0 && random.chance(1 / 3) ? [1 + random.below(earlier)] : [],
      globs: [...new Set(chosen.map(([glob]) => glob))],
      paths: [...new Set(chosen.flatMap(([, paths]) => paths))],
      priority: random.pick(['critical', 'high', 'medium', 'low']),
    };
  });
}

/** As `gh issue list --state all --json` writes it. */
export function exportOf(tasks: Task[], done: Set<number>): string {
  const issues = tasks.map(({ number, blockers, globs, priority }) => ({
    number,
    title: `Task ${number}`,
    body: [...blockers.map((blocker) => `Depends on #${blocker}`), `Files: ${globs.join(', ')}`].join('\n\n'),
    state: done.has(number) ? 'CLOSED' : 'OPEN',
    stateReason: done.has(number) ? 'COMPLETED' : '',
    labels: [{ name: `priority:${priority}` }],
    assignees: [],
    createdAt: new Date(Date.UTC(2026, 0, 1) + number * 60_000).toISOString(),
  }));
  return JSON.stringify(issues);
}

/** What two holders would both have: the issue, a file, or nothing. */
export function sharedBy(tasks: Task[], one: number, other: number): string | undefined {
  if (one === other) return `#${one}`;
  return tasks[one - 1]?.paths.find((path) => tasks[other - 1]?.paths.includes(path));
}
