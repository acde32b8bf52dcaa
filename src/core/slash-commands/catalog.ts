import { COMMANDS } from './commands/index.ts';

/** The build works this out beforehand, so that reading the configuration does not load the commands. */
export const COMMAND_NAMES = COMMANDS.map(({ name }) => name);
