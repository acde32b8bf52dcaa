import type { Config } from './config.ts';
import { EMPTY_FILE } from './empty-file.ts';

export function defaultConfig(): Config {
  return EMPTY_FILE;
}
