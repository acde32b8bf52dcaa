/** What `yes`, `Off` or `true` says. Undefined for anything that is not such a word. */
export function readSwitch(written: unknown): boolean | undefined {
  if (typeof written !== 'string') return typeof written === 'boolean' ? written : undefined;
  if (/^(?:true|yes|on)$/i.test(written)) return true;
  return /^(?:false|no|off)$/i.test(written) ? false : undefined;
}
