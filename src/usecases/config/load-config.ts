import type { Config } from '../../core/config/config.ts';
import { defaultConfig } from '../../core/config/default-config.ts';
import type { ConfigSource } from '../ports/ports.ts';

/** `organisation` supplies the defaults where the file itself comes from a checkout. */
export async function loadConfig(source: ConfigSource, organisation = source): Promise<Config> {
  const file = await source.readConfigFile();
  const defaults = await organisation.readDefaultsFile?.();
  if (!file && !defaults) return defaultConfig();
  const { parseConfig, parseDefaults } = await import('../../core/config/parse.ts');
  const { bytes, path } = file ?? { bytes: new Uint8Array(), path: defaults?.path ?? '' };
  return parseConfig(bytes, path, defaults && parseDefaults(defaults.bytes, defaults.path));
}
