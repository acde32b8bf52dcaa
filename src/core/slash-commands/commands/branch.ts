import { code, paragraph, say } from '../../../lib/markdown/build.ts';
import { branchLink } from '../../trail/wording.ts';
import { defineCommand } from './command.ts';

export const branch = defineCommand({
  name: 'branch',
  help: "create this issue's branch",
  description: "Creates the issue's [branch](branches-and-specs.md).",
  rights: 'triage',
  withoutRights: () => say`Creating a branch takes triage rights.`,
  reads: 'issue',
  write: 'branch',
  onIssue({ situation }, { name, result }) {
    if (result === 'closed') return { refusal: say`This issue is closed. Reopen it first.` };
    if (result === 'no_base') return { refusal: say`There is no commit to branch from yet.` };
    if (result === 'refused') {
      return {
        refusal: say`GitHub refused to create ${code(name)}. That takes ${code('contents: write')}, and no rule against the name.`,
      };
    }
    const lead = result === 'created' ? 'Created' : 'This issue has a branch already:';
    const link = branchLink(situation.backlog.snapshot.home, name);
    return {
      reply: () => [
        paragraph(say`${lead} ${link}. To work on it: ${code(`git fetch && git switch ${name}`)}`),
      ],
    };
  },
});
