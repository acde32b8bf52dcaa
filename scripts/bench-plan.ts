import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { exportSource } from '../src/adapters/trackers/export/export-source.ts';
import { readExport } from '../src/adapters/trackers/export/read-export.ts';
import { Backlog } from '../src/core/backlog/backlog.ts';
import { isOpen, type Snapshot } from '../src/core/backlog/issue.ts';
import { Taxonomy } from '../src/core/backlog/labels/taxonomy.ts';
import { Ranking, type Weight } from '../src/core/backlog/rank.ts';
import { defaultConfig } from '../src/core/config/default-config.ts';
import { findObstacles } from '../src/core/schedule/obstacles.ts';
import { type Run, simulate } from '../src/core/schedule/simulate.ts';
import { type Task, workloadOf } from '../src/core/schedule/tasks.ts';
import { InputError } from '../src/lib/errors.ts';
import { table } from '../src/lib/text/table.ts';
import { readSnapshot } from '../src/usecases/backlog/read-snapshot.ts';
import { seeded } from '../test/usecases/claims/race/random.ts';

/** Mean finish of critical issues, priority-weighted mean finish and length, in days. */
type Measures = number[];

type Random = ReturnType<typeof seeded>;

interface Result {
  rules: Map<string, Measures>;
  plan: Measures;
  /** With an agent for every issue, which no order can beat. */
  bound: Measures;
}

const AGENTS = 8;
const VARIANTS = 20;
const SHARE_CLOSED = 0.2;
const MEASURES = ['critical', 'weighted', 'length'];
const taxonomy = new Taxonomy(defaultConfig());

async function readBacklog(path: string): Promise<Snapshot> {
  const { records } = readExport(readFileSync(path), path);
  const source = await exportSource(records, {
    repo: undefined,
    guessHome: async () => undefined,
    assumesClosed: true,
  });
  return readSnapshot({ source, config: defaultConfig(), files: undefined, closedSteps: 0 });
}

/** Every rule is played through by the same code, so only the order differs. */
function compare(snapshot: Snapshot): Result {
  const backlog = new Backlog(snapshot, taxonomy);
  const ranking = new Ranking(backlog);
  const workload = workloadOf(backlog, findObstacles(backlog), 0);
  const { queue } = workload;
  const weigh = ({ issue }: Task): Weight => ranking.weigh(issue);
  const level = (task: Task): number => ranking.level(weigh(task).priority);
  const dependencies = ({ issue }: Task): number =>
    backlog.blockersOf(issue.ref).filter(({ through }) => !through).length;
  const meanEnd = (runs: Run[], weightOf: (task: Task) => number): number =>
    sum(runs.map(({ task, end }) => weightOf(task) * end)) / sum(runs.map(({ task }) => weightOf(task)));
  const measure = (order: Task[], agents = AGENTS): Measures => {
    const { runs, days } = simulate({ ...workload, queue: order }, agents);
    return [
      meanEnd(runs, (task) => Number(level(task) === 0)),
      meanEnd(runs, (task) => 8 >> level(task)),
      days,
    ];
  };
  const byPriorityThen = (key: (task: Task) => number): Measures =>
    measure(
      queue.toSorted(
        (a, b) =>
          level(a) - level(b) ||
          key(a) - key(b) ||
          a.issue.createdAt - b.issue.createdAt ||
          a.issue.number - b.issue.number,
      ),
    );
  return {
    rules: new Map([
      ['priority, age', byPriorityThen(() => 0)],
      ['priority, fewest dependencies', byPriorityThen(dependencies)],
      ['priority, effort, age', byPriorityThen((task) => weigh(task).days)],
    ]),
    plan: measure(queue),
    bound: measure(queue, Number.POSITIVE_INFINITY),
  };
}

/** How many times sooner than under the best rule for each measure. Below 1 is a loss. */
function gains({ rules }: Result, measures: Measures): Measures {
  return measures.map(
    (days, index) => Math.min(...[...rules.values()].map((each) => each[index] ?? 0)) / days,
  );
}

/** A backlog with no critical work has no first measure, and is left out of that mean. */
function geometricMeans(rows: Measures[]): Measures {
  return MEASURES.map((_, index) => {
    const logs = rows.map((row) => Math.log(row[index] ?? 0)).filter(Number.isFinite);
    return Math.exp(sum(logs) / logs.length);
  });
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Each issue takes the effort of one drawn at random. */
function withEffortsRedrawn(snapshot: Snapshot, random: Random): Snapshot {
  const issues = [...snapshot.issues.values()];
  const isEffort = (label: string): boolean => Boolean(taxonomy.read([label]).values.get('effort')?.length);
  const redrawn = issues.map((issue) => {
    const drawn = random.pick(issues).labels.filter(isEffort);
    return { ...issue, labels: [...issue.labels.filter((label) => !isEffort(label)), ...drawn] };
  });
  return { ...snapshot, issues: new Map(redrawn.map((issue) => [issue.ref, issue])) };
}

function withSomeClosed(snapshot: Snapshot, random: Random): Snapshot {
  const issues = [...snapshot.issues.values()].map((issue) =>
    isOpen(issue) && random.chance(SHARE_CLOSED) ? { ...issue, state: 'completed' as const } : issue,
  );
  return { ...snapshot, issues: new Map(issues.map((issue) => [issue.ref, issue])) };
}

function show(title: string, rows: [string, Measures][]): void {
  const cells = rows.map(([name, values]) => [
    name,
    ...values.map((value) => (Number.isFinite(value) ? value.toFixed(2) : 'no data')),
  ]);
  const columns = [{}, ...MEASURES.map(() => ({ align: 'right' as const }))];
  console.log([title, ...table([['', ...MEASURES], ...cells], columns), ''].join('\n'));
}

async function main(paths: string[]): Promise<void> {
  if (paths.length === 0) throw new InputError('Name one or more exports: npm run bench:plan -- issues.json');
  const snapshots = await Promise.all(paths.map(readBacklog));
  const results = snapshots.map(compare);
  for (const [index, result] of results.entries()) {
    show(`${basename(paths[index] ?? '')}: days with ${AGENTS} agents`, [
      ...result.rules,
      ['signalbox', result.plan],
      ['gain on the best rule', gains(result, result.plan)],
    ]);
  }

  const random = seeded('plan');
  const meanGain = (some: Result[]): Measures => geometricMeans(some.map((each) => gains(each, each.plan)));
  const varied = (vary: typeof withSomeClosed): Result[] =>
    snapshots.flatMap((snapshot) => Array.from({ length: VARIANTS }, () => compare(vary(snapshot, random))));
  show('Gain on the best rule, geometric mean', [
    ['as given', meanGain(results)],
    [`efforts redrawn, ${VARIANTS} times each`, meanGain(varied(withEffortsRedrawn))],
    [`a fifth closed, ${VARIANTS} times each`, meanGain(varied(withSomeClosed))],
    ['as given, with unlimited agents', geometricMeans(results.map((each) => gains(each, each.bound)))],
  ]);
}

await main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
