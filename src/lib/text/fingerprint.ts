const OFFSET = 0xcbf29ce484222325n;
const PRIME = 0x100000001b3n;

/** A short name for a value, to tell later whether it has changed: 64-bit FNV-1a, which guards no secret. */
export function fingerprint(value: unknown): string {
  const text = JSON.stringify(value, (_, each) =>
    each instanceof Map || each instanceof Set ? [...each] : each,
  );
  let hash = OFFSET;
  for (let index = 0; index < text.length; index++) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(text.charCodeAt(index))) * PRIME);
  }
  return hash.toString(36);
}
