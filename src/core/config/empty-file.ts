import { type ConfigFile, configFileSchema } from './schema.ts';

/** What an empty file means. The build writes the value in place of this module, so the defaults need no schema. */
export const EMPTY_FILE: ConfigFile = configFileSchema.parse({});
