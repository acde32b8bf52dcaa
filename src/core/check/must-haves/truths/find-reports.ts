import { baseName, folderOf } from '../../../../lib/source/languages.ts';
import type { Source } from '../../../../lib/source/types.ts';
import type { Plan } from '../shared/types.ts';
import { type Report, readReport } from './read-report.ts';

const REPORT_NAME = /verification(?:[-_ ]report)?\.md$/i;
const MAX_REPORTS = 3;

/** The first number in a name, so that `03-api` and `Phase 3` are the same. */
function numberIn(name: string): string | undefined {
  return /\d+(?:\.\d+)*/.exec(name)?.[0].replace(/\b0+(?=\d)/g, '');
}

/** The `01-02` of `01-02-PLAN.md`. */
export function planNumberOf(path: string): string | undefined {
  return /^\d[\d.]*-\d+(?=\D)/.exec(baseName(path))?.[0];
}

/** Whether a phase's name can mean the plan's. A name without a number rules nothing out. */
function isPhaseOf({ path, phase }: Plan, name: string): boolean {
  const stated = [phase, baseName(folderOf(path).slice(0, -1))].flatMap((text) => numberIn(text) ?? []);
  const own = stated.length > 0 ? stated : [numberIn(baseName(path))];
  const number = numberIn(name);
  return number === undefined || own[0] === undefined || own.includes(number);
}

/** The reports beside a plan, less those whose names give them to another phase, plan or issue. */
export function reportPaths(plan: Plan, paths: ReadonlySet<string>): string[] {
  const [folder, number] = [folderOf(plan.path), planNumberOf(plan.path)];
  const isOurs = (name: string): boolean =>
    (isPhaseOf(plan, name) || numberIn(name) === numberIn(baseName(plan.path))) &&
    (!number || (planNumberOf(name) ?? number) === number);
  return [...paths]
    .filter((path) => path.startsWith(folder) && folderOf(path) === folder && path !== plan.path)
    .filter((path) => REPORT_NAME.test(path) && isOurs(baseName(path)))
    .slice(0, MAX_REPORTS);
}

/** Reading goes in rounds, and each asks for the reports again. */
const known = new WeakMap<Source, Report>();

export function reportsOf(
  plan: Plan,
  paths: ReadonlySet<string>,
  sources: ReadonlyMap<string, Source>,
): { own: Report[]; foreign: Report[] } {
  const reports = reportPaths(plan, paths).flatMap((path) => {
    const source = sources.get(path);
    if (source && !known.has(source)) known.set(source, readReport(path, source.text));
    return (source && known.get(source)) ?? [];
  });
  const own = reports.filter(({ phase }) => isPhaseOf(plan, phase ?? ''));
  return { own, foreign: reports.filter((report) => !own.includes(report)) };
}
