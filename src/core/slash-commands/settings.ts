import * as z from 'zod';
import { oneOf } from '../../lib/settings/kinds.ts';
import { setting } from '../../lib/settings/setting.ts';
import { COMMAND_NAMES } from './catalog.ts';

export const COMMAND_SETTINGS = {
  disabledCommands: setting('commands.disabled', z.array(oneOf(COMMAND_NAMES)), {
    default: [],
    description: 'Slash commands to leave to another bot.',
    starter: true,
  }),
};
