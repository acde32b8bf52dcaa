import { code, say } from '../../../../lib/markdown/build.ts';
import { count } from '../../../../lib/text/words.ts';
import type { Delta, Files } from '../../changes/change.ts';
import type { Finding } from '../../changes/finding.ts';
import type { RuleReport } from '../../verdict.ts';
import { findLeftovers } from './leftovers.ts';
import { checkNarration } from './narration.ts';
import { checkTitles } from './titles.ts';

export interface HygieneFacts {
  delta: Delta;
  /** Absent where a bot wrote it, quoting other projects' release notes. */
  prose: { title: string | undefined; body: string } | undefined;
  files: Files;
}

export function checkHygiene({ delta, prose, files }: HygieneFacts): RuleReport {
  const { changes, commits, unlistedChanges, unlistedCommits } = delta;
  const findings = [
    ...findLeftovers(changes, files),
    ...unlisted('files-unlisted', unlistedChanges, 'file'),
    ...(prose
      ? [...checkTitles(prose.title, commits), ...checkNarration(prose.title, prose.body, commits)]
      : []),
    ...unlisted('commits-unlisted', unlistedCommits, 'commit'),
  ];
  const isSkipped = changes.length + commits.length === 0 && !prose?.title && !prose?.body;
  return {
    findings,
    isSkipped,
    summary: say`Read ${count(commits.length, 'commit')} and ${count(changes.length, 'file')}.`,
  };
}

function unlisted(kind: string, amount: number, noun: string): Finding[] {
  if (amount === 0) return [];
  const message = say`${count(amount, noun)} could not be read, because GitHub lists no more.`;
  const suggestion = say`Split the pull request, or run ${code('signalbox check')}, which reads all, and ask for ${code('/waive hygiene')}.`;
  return [{ code: kind, subject: '', message, suggestion, isUnevaluated: true }];
}
