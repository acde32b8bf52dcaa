import { unique } from '../../../../lib/collections.ts';
import type { Source } from '../../../../lib/source/types.ts';
import type { PathIndex } from '../shared/paths.ts';
import type { MustHaves, Statement } from '../shared/types.ts';
import { citedFiles } from './check-citation.ts';
import { citationsOf } from './check-report.ts';
import { reportPaths, reportsOf } from './find-reports.ts';
import { matchResults } from './match-results.ts';
import { matchRow } from './match-rows.ts';
import { isCode, plannedFiles } from './work.ts';

/** The files behind a report leave room for those that artifacts and links lead to. */
const MAX_FILES_OF_REPORT = 25;

/** The files that the sentences need. Each group is the files that one name may mean. */
export function filesOfStatements(
  mustHaves: MustHaves,
  index: PathIndex,
  sources: ReadonlyMap<string, Source>,
): { reports: string[]; groups: string[][] } {
  const { truths, artifacts, links, results, plans } = mustHaves;
  const statements = [...truths, ...artifacts, ...links].filter(
    (item): item is Statement => item.form === 'prose',
  );
  const cited = [...matchResults(statements, results).values()].flat().flatMap(({ citations }) => citations);
  const withStatements = plans.filter((plan) =>
    statements.some(({ location }) => location.file === plan.path),
  );
  const behindReports = withStatements.flatMap((plan) => {
    const { own } = reportsOf(plan, index.paths, sources);
    const isOwn = ({ location }: Pick<Statement, 'location'>): boolean => location.file === plan.path;
    const rows = statements.filter(isOwn).flatMap(({ text }) => matchRow(text, own)?.row ?? []);
    const hasFileArtifacts = artifacts.some((artifact) => isOwn(artifact) && artifact.form === 'file');
    return [
      ...(own.length === 0 || hasFileArtifacts ? [] : plannedFiles(mustHaves, index, plan)),
      ...rows
        .flatMap(citationsOf)
        .flatMap((citation) => citedFiles(citation, index).slice(0, 2))
        .filter(isCode),
    ];
  });
  return {
    reports: withStatements.flatMap((plan) => reportPaths(plan, index.paths)),
    groups: [
      ...cited.map((citation) => citedFiles(citation, index)),
      ...unique(behindReports)
        .slice(0, MAX_FILES_OF_REPORT)
        .map((path) => [path]),
    ],
  };
}
