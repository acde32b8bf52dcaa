import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { InputError } from '../../../lib/errors.ts';
import { decodeText, parseJson } from '../../../lib/text/decode.ts';

/** The code pages in which Windows PowerShell reads a program's output before it saves it as UTF-16. */
const CONSOLE_CODE_PAGES = ['cp437', 'cp850', 'cp852', 'cp866', 'windows-1252'];

/** How those code pages show an accented letter or an emoji of UTF-8, in a file that was saved as UTF-8 again. */
const MISREAD_ACCENT = /├[^\s─]|[≡\u00ad]ƒ|Ã[\u00a0-\u00bf]|ðŸ/;

const BATCH_LENGTH = 50_000;

/** The JSON values in a file: one, one for each line, or pages written back to back. A long list may come in parts. */
export function* readJsonValues(
  bytes: Uint8Array,
  name: string,
  onGuess: (guess: string) => void,
): Generator<unknown> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const isMisread = MISREAD_ACCENT.test(buffer.toString('utf8', 0, BATCH_LENGTH));
  const taken = !isMisread && isUtf8(buffer) ? yield* leadingBatches(buffer) : 0;
  const { text: decoded, encoding, guess } = decodeText(buffer.subarray(taken));
  if (guess) onGuess(guess);
  const repaired = isMisread || encoding.startsWith('utf-16') ? undoConsoleDecoding(decoded) : decoded;
  const text = taken > 0 ? `[${repaired}` : repaired;
  if (!/[^\s,\ufeff]/.test(text)) throw new InputError(`${name} is empty.`);
  const whole = parseJson(text);
  yield* whole === undefined ? topLevelValues(text, name) : [whole];
}

/**
 * Parses a one-line list a batch at a time and returns how many bytes that took, so that neither the whole text
 * nor the fields that nobody reads are ever in memory. A cut is a guess, and a batch parses only if it fell
 * between two entries.
 */
function* leadingBatches(bytes: Buffer): Generator<unknown, number> {
  const opening = /^\[(\{"\w{1,40}":)/.exec(bytes.toString('latin1', 0, 50))?.[1];
  let start = 1;
  while (opening) {
    const end = bytes.indexOf(`},${opening}`, start + BATCH_LENGTH) + 1;
    const entries = bytes.subarray(start, Math.max(start, end));
    // With no line break taken away, an error in the rest still gets its line number.
    const batch =
      end === 0 || entries.includes('\n') || entries.includes('\r')
        ? undefined
        : parseJson(`[${entries.toString()}]`);
    if (batch === undefined) break;
    yield batch;
    start = end + 1;
  }
  return start === 1 ? 0 : start;
}

/** Text that turns back into valid UTF-8 was UTF-8: chance does not produce that. */
function undoConsoleDecoding(text: string): string {
  if (!/[^\p{ASCII}]/u.test(text)) return text;
  // Loaded here, since few files need its tables.
  const iconv: typeof import('iconv-lite') = createRequire(import.meta.url)('iconv-lite');
  for (const codePage of CONSOLE_CODE_PAGES) {
    const bytes = iconv.encode(text, codePage);
    const repaired = decodeText(bytes);
    if (repaired.encoding === 'utf-8' && iconv.decode(bytes, codePage) === text) return repaired.text;
  }
  return text;
}

function* topLevelValues(text: string, name: string): Generator<unknown> {
  const fail = (offset: number, problem: string): never => {
    const line = text.slice(0, offset).split(/\r\n?|\n/).length;
    throw new InputError(`${name}:${line}: ${problem}`);
  };
  const valueStart = /[^\s,\ufeff]/g;
  for (let match = valueStart.exec(text); match; match = valueStart.exec(text)) {
    const start = match.index;
    if (match[0] !== '[' && match[0] !== '{') fail(start, 'This is not JSON.');
    const end = endOfValue(text, start) ?? fail(text.length, 'The JSON stops short: the export was cut off.');
    let value: unknown;
    try {
      value = JSON.parse(text.slice(start, end));
    } catch (error) {
      const position = Number(/position (\d+)/.exec(String(error))?.[1] ?? 0);
      fail(start + position, 'This is not valid JSON.');
    }
    yield value;
    valueStart.lastIndex = end;
  }
}

function endOfValue(text: string, start: number): number | undefined {
  let depth = 0;
  let isInString = false;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === '\\') index++;
    else if (character === '"') isInString = !isInString;
    else if (isInString) continue;
    else if (character === '[' || character === '{') depth++;
    else if ((character === ']' || character === '}') && --depth === 0) return index + 1;
  }
  return undefined;
}
