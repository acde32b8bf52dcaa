import type { Config } from './config.ts';
import { configFileSchema, configOf } from './schema.ts';

/** What an empty file means. The build writes the value in place of this module, so the defaults need no schema. */
export const EMPTY_FILE: Config = configOf(configFileSchema.parse({}), (path, message) => {
  throw new Error(`The default of ${path.join('.')} ${message}`);
});
