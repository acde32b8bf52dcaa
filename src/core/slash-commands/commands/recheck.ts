import { code, paragraph, say } from '../../../lib/markdown/build.ts';
import { shortSha } from '../../../lib/text/words.ts';
import { defineCommand } from './command.ts';

export const recheck = defineCommand({
  name: 'recheck',
  help: "run a pull request's check again",
  description: 'Runs [the check](check.md) again.',
  rights: 'anyone',
  reads: 'issue',
  onPull({ pull }) {
    if (pull.state !== 'open') return { refusal: say`This pull request is closed.` };
    const head = code(shortSha(pull.head));
    return {
      wantsRerun: true,
      reply: (title) => [
        paragraph(title ? say`Checked ${head} again: ${title}.` : say`The check could not run.`),
      ],
    };
  },
});
