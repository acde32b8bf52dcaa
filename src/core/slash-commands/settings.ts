import * as z from 'zod';
import { oneOf } from '../../lib/settings/kinds.ts';
import { setting } from '../../lib/settings/setting.ts';
import { COMMANDS } from './names.ts';

export const COMMAND_SETTINGS = {
  disabledCommands: setting('commands.disabled', z.array(oneOf<string>(COMMANDS)), {
    default: [],
    description: 'Slash commands to leave to another bot.',
    starter: true,
  }),
};
