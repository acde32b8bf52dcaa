import * as z from 'zod';
import { oneOf } from '../../lib/settings/kinds.ts';
import { setting } from '../../lib/settings/setting.ts';
import { COMMANDS } from './commands/index.ts';

export const COMMAND_SETTINGS = {
  disabledCommands: setting('commands.disabled', z.array(oneOf(COMMANDS.map(({ name }) => name))), {
    default: [],
    description: 'Slash commands to leave to another bot.',
    starter: true,
  }),
};
