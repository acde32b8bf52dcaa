import { code, say } from '../../../lib/markdown/build.ts';
import { choicesFor } from '../../backlog/labels/label-set.ts';
import { prioritize as rank } from '../../backlog/priorities.ts';
import { notAValue } from '../../backlog/wording/phrases.ts';
import { prioritiesMessage } from '../../backlog/wording/priorities.ts';
import { defineCommand } from './command.ts';

const DEFAULT_LIMIT = 5;
const MAX_LIMIT = 25;

export const prioritize = defineCommand({
  name: 'prioritize',
  aliases: ['prioritise'],
  usage: '[component:NAME] [N]',
  help: 'what to work on next',
  description: `Lists the best N ready issues (${DEFAULT_LIMIT} by default, up to ${MAX_LIMIT}), then those that have high leverage, are blocked or need attention.`,
  rights: 'anyone',
  reads: 'backlog',
  onIssue({ argument, situation }) {
    const { taxonomy } = situation.backlog;
    const category = taxonomy.category('component');
    const words = argument.split(/\s+/).filter(Boolean);
    const limit = Number(words.findLast((word) => /^\d+$/.test(word)) ?? DEFAULT_LIMIT);
    const filter = words.filter((word) => !/^\d+$/.test(word)).join(' ');
    const component = filter === '' ? undefined : taxonomy.valueTyped(category, filter);
    if (filter !== '' && component === undefined) {
      return {
        refusal: say`${notAValue(category, filter, choicesFor(taxonomy, category))} For example: ${code(`/prioritize component:${category.values[0] ?? 'api'} 5`)}.`,
      };
    }
    if (limit < 1) return { refusal: say`Ask for 1 to ${MAX_LIMIT} issues.` };
    return {
      reply: (backlog) => prioritiesMessage(backlog, rank(backlog, component), Math.min(limit, MAX_LIMIT)),
    };
  },
});
