import type { Config } from './config.ts';
import { EMPTY_FILE } from './empty-file.ts';
import { resolveConfig } from './resolve.ts';

export function defaultConfig(): Config {
  return resolveConfig(EMPTY_FILE, (path, message) => {
    throw new Error(`${path.join('.')}: ${message}`);
  });
}
