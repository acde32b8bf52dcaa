import { code, say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { isByCopilot, isCopilotDraft } from '../facts/kind.ts';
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
  appliesTo: ['work', 'bot', 'revert', 'spec', 'release', 'wording'],
  needs: ['pull', 'kind', 'delta', 'config'],
  lookUp: { sources: ({ delta }) => suspectFiles(delta.changes) },
  judge({ pull, kind, delta, config, sources }) {
    const { changes, commits, unlistedChanges, unlistedCommits } = delta;
    // A tool words these, and quotes release notes in them. Copilot rewrites its own when it is done.
    const prose = kind === 'bot' || kind === 'release' || isCopilotDraft(config, pull) ? undefined : pull;
    // Copilot starts with this empty commit, and cannot be told not to.
    const worded = commits.filter(({ message }) => !isByCopilot(pull) || !/^Initial plan\b/.test(message));
    return {
      findings: [
        ...findLeftovers(changes, sources),
        ...unlisted('files-unlisted', unlistedChanges, 'file'),
        ...(prose
          ? [...checkTitles(prose.title, worded), ...checkNarration(prose.title, prose.body, commits)]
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
