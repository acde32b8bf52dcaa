import { code, say } from '../../../lib/markdown/build.ts';
import { scheduleWork } from '../../schedule/schedule-work.ts';
import { scheduleMessage } from '../../schedule/wording.ts';
import { defineCommand } from './command.ts';

export const plan = defineCommand({
  name: 'plan',
  usage: '[N]',
  help: 'a schedule for N agents',
  description: 'Shows a [schedule](ranking.md#the-plan) for N agents, or for `report.agents` without N.',
  rights: 'anyone',
  reads: 'backlog',
  onIssue({ argument, situation: { config, now } }) {
    const [, digits] = /^(?:(?:--)?agents[:= ] *)?([1-9]\d{0,8})(?: +agents?)?$/i.exec(argument) ?? [];
    if (argument !== '' && !digits)
      return {
        refusal: say`${code('/plan')} takes a number of agents, 1 or more, as in ${code('/plan 4')}.`,
      };
    const agents = Number(digits ?? config.report.agents);
    return { reply: (backlog) => scheduleMessage(scheduleWork(backlog, agents, now)) };
  },
});
