import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { shorten, shortSha } from '../../../lib/text/words.ts';
import type { Commit } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';

const TYPES = ['feat', 'fix', 'docs', 'style', 'refactor', 'perf', 'test', 'build', 'ci', 'chore', 'revert'];
const CONVENTIONAL = new RegExp(`^(?:${TYPES.join('|')})(?:\\([^()\\s][^()]*\\))?!?: +\\S`, 'i');
const WRITTEN_BY_GIT =
  /^(?:Revert|Reapply) ".+"|^Merge (?:branch|branches|pull request|remote-tracking branch|tag|commit) ['#]/;
const WRITTEN_BY_AUTOFIX = /^\[(?:pre-commit|autofix)\.ci(?: lite)?\] /;
const UNFINISHED = /^(?:fixup|squash|amend)! |^\W{0,3}wip\b|^[^:]{1,60}: \W?wip\W?$|[[(]wip[\])]/i;
const FORM = say`${code('type(scope): summary')}, where the scope is optional and the type is one of ${TYPES.join(', ')}`;

function isAccepted(subject: string): boolean {
  return WRITTEN_BY_GIT.test(subject) || (CONVENTIONAL.test(subject) && !UNFINISHED.test(subject));
}

function quoted(subject: string): Phrase {
  return code(shorten(subject, 80));
}

function checkTitle(title: string): Finding[] {
  if (isAccepted(title)) return [];
  const fault = UNFINISHED.test(title) ? 'marks unfinished work' : 'is not a Conventional Commit subject';
  return [
    {
      code: 'unconventional-title',
      subject: 'title',
      message: say`The title ${quoted(title)} ${fault}.`,
      suggestion: say`Write it as ${FORM}.`,
    },
  ];
}

function checkCommit({ sha, message, isMerge }: Commit): Finding[] {
  const subject = (message.trim().split('\n', 1)[0] ?? '').trim();
  if (isMerge || isAccepted(subject) || WRITTEN_BY_AUTOFIX.test(subject)) return [];
  const commit = say`Commit ${code(shortSha(sha))}, ${quoted(subject)},`;
  // A rebase changes the hash, and the finding is still the same one.
  const identity = { subject: shorten(subject, 80) };
  if (UNFINISHED.test(subject))
    return [
      {
        ...identity,
        code: 'unfinished-commit',
        message: say`${commit} marks unfinished work.`,
        suggestion: say`Squash it into the commit that it completes, with ${code('git rebase -i --autosquash')}.`,
      },
    ];
  return [
    {
      ...identity,
      code: 'unconventional-commit',
      message: say`${commit} is not a Conventional Commit.`,
      suggestion: say`Reword it as ${FORM}.`,
    },
  ];
}

export function checkTitles(title: string | undefined, commits: Commit[]): Finding[] {
  return [...(title === undefined ? [] : checkTitle(title.trim())), ...commits.flatMap(checkCommit)];
}
