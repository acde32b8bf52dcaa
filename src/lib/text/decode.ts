export interface DecodedText {
  text: string;
  /** `mixed` is UTF-8 with stray bytes, which are read as Windows-1252. */
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' | 'mixed';
  /** Where the bytes were not Unicode: what was guessed, as the rest of a sentence about the file. */
  guess?: string;
}

/** One character of UTF-8, or else one stray byte, in text that has a character for each byte. */
const NOT_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;
/** In Windows-1252 these are a letter and a mark, as in „Fuß“ and CAFÉ’S. In UTF-8 they are rare letters. */
const MOSTLY_BY_CHANCE = /^[\xc7-\xcb\xdc-\xdf]/;
/** Accents, symbols, emoji and the byte order mark. */
const NEVER_BY_CHANCE = /^(?:[\xc2\xc3\xe2\xf0]|\xef\xbb\xbf)/;

/** Reads a file as editors and shells save it. The byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const utf16 = detectUtf16(bytes);
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes), encoding: utf16 };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), encoding: 'utf-8' };
  } catch {
    return decodeBytewise(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  }
}

/** Each character is decided by itself, so that one stray byte cannot garble the rest. */
function decodeBytewise(bytes: Buffer): DecodedText {
  const raw = bytes.toString('latin1');
  // How far the signs of UTF-8 outnumber those of Windows-1252.
  let lead = 0;
  for (const [found] of raw.matchAll(NOT_ASCII))
    lead += found.length > 1 && !MOSTLY_BY_CHANCE.test(found) ? 1 : -1;
  // Without `stream`, some releases of Node read this encoding as Latin-1, and lose quotes, dashes and €.
  const windows = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  let [hasUtf8, firstStray] = [false, raw.length];
  const text = raw
    .replace(NOT_ASCII, (found, at: number) => {
      const isUtf8 = found.length > 1 && (lead > 0 || NEVER_BY_CHANCE.test(found));
      if (isUtf8) hasUtf8 = true;
      else firstStray = Math.min(firstStray, at);
      return isUtf8 ? bytes.toString('utf8', at, at + found.length) : windows.slice(at, at + found.length);
    })
    .replace(/^\uFEFF/, '');
  if (!hasUtf8)
    return { text, encoding: 'windows-1252', guess: 'is not UTF-8, so it was read as Windows-1252' };
  const line = raw.slice(0, firstStray).split(/\r\n?|\n/).length;
  const guess = `has bytes that are not UTF-8, first on line ${line}, so those were read as Windows-1252`;
  return { text, encoding: 'mixed', guess };
}

/** JSON and YAML start with an ASCII character, so a zero byte beside it gives UTF-16 away. */
function detectUtf16([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

/** In UTF-8. */
export function countBytes(text: string): number {
  return new TextEncoder().encode(text).length;
}

/** Undefined for what is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
