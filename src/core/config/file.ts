export const CONFIG_NAME = 'signalbox.yml';
export const CONFIG_PATH = `.github/${CONFIG_NAME}`;
export const MAX_CONFIG_BYTES = 128 * 1024;

/** The configuration file among the names in `.github`. People also save it as `.yaml`, or with capitals. */
export function pickConfigFileName(names: readonly string[]): string | undefined {
  return names.find((name) => name === CONFIG_NAME) ?? names.find((name) => /^signalbox\.ya?ml$/i.test(name));
}
