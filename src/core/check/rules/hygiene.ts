import { code, say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { findLeftovers, suspectFiles } from '../hygiene/leftovers.ts';
import { checkNarration } from '../hygiene/narration.ts';
import { checkTitles } from '../hygiene/titles.ts';
import { defineRule } from './rule.ts';

export const hygiene = defineRule({
  id: 'hygiene',
  title: 'Clean commits and diff',
  description:
    'The title and commits are Conventional Commits with no agent narration, and no added line has a new FIXME (warnings), a debugger statement, `.only` or a conflict marker (errors).',
  defaultLevel: { errors: ['conflict-marker', 'debugger', 'focused-test', 'files-unlisted'] },
  isWaivable: true,
  appliesTo: ['work', 'bot', 'revert', 'spec'],
  needs: ['pull', 'kind', 'delta'],
  lookUp: { sources: ({ delta }) => suspectFiles(delta.changes) },
  judge({ pull, kind, delta, sources }) {
    const { changes, commits, unlistedChanges, unlistedCommits } = delta;
    // A bot's text quotes other projects' release notes.
    const prose = kind === 'bot' ? undefined : pull;
    return {
      findings: [
        ...findLeftovers(changes, sources),
        ...unlisted('files-unlisted', unlistedChanges, 'file'),
        ...(prose
          ? [...checkTitles(prose.title, commits), ...checkNarration(prose.title, prose.body, commits)]
          : []),
        ...unlisted('commits-unlisted', unlistedCommits, 'commit'),
      ],
      isSkipped: changes.length + commits.length === 0 && !prose?.title && !prose?.body,
      summary: say`Read ${count(commits.length, 'commit')} and ${count(changes.length, 'file')}.`,
    };
  },
});

function unlisted(kind: string, amount: number, noun: string): Finding[] {
  if (amount === 0) return [];
  const message = say`${count(amount, noun)} could not be read, because GitHub lists no more.`;
  const suggestion = say`Split the pull request, or run ${code('signalbox check')}, which reads all, and ask for ${code('/waive hygiene')}.`;
  return [{ code: kind, subject: '', message, suggestion, isUnevaluated: true }];
}
