import { decodeText } from '../../lib/text/decode.ts';

/** A quoted value may span lines, and those lines are no assignments. */
const ASSIGNMENT =
  /^((?:\ufeff|\xef\xbb\xbf)?[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*)("(?:\\[\s\S]|[^"\\])*"|'[^']*'|`[^`]*`|(?:[^\s#]\S*(?:[ \t]+[^\s#]\S*)*)?)/gm;

/** A dotenv file with these values, and every other byte as it was. Names and values are ASCII. */
export function withVariables(
  bytes: Uint8Array,
  variables: Record<string, string>,
  { addsMissing }: { addsMissing: boolean },
): Uint8Array {
  const { encoding } = decodeText(bytes);
  const isWide = encoding.startsWith('utf-16') && bytes.length % 2 === 0;
  const inOrder = (buffer: Buffer): Buffer => (isWide && encoding === 'utf-16be' ? buffer.swap16() : buffer);
  // Latin-1 gives each byte back unchanged, whichever 8-bit encoding the file has.
  const units = isWide ? 'utf16le' : 'latin1';
  const text = inOrder(Buffer.from(bytes)).toString(units);

  const values = new Map(Object.entries(variables));
  const missing = new Map(addsMissing ? values : []);
  const changed = text.replace(ASSIGNMENT, (whole, start: string, name: string, old: string, at: number) => {
    missing.delete(name);
    if (!values.has(name)) return whole;
    const isBeforeComment = old === '' && text[at + whole.length] === '#';
    return `${start}${values.get(name)}${isBeforeComment ? ' ' : ''}`;
  });

  const newline = /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
  const added = [...missing].map(([name, value]) => `${name}=${value}${newline}`).join('');
  const gap = added && /[^\r\n]$/.test(changed) ? newline : '';
  return inOrder(Buffer.from(changed + gap + added, units));
}
