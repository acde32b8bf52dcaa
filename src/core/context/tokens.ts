import { countBytes } from '../../lib/text/decode.ts';

export type CountTokens = (text: string) => number;

/** The usual rule of thumb. As a floor it leaves some room for tokenizers that are not published. */
export const MAX_CHARACTERS_PER_TOKEN = 4;

/** Merging takes the square of a run's length, so one this long is counted by its bytes. */
const LONG_RUN = /([\p{L}\p{M}]{1000,}|[^\s\p{L}\p{N}]{1000,}|\s{1000,}|[\n/]{1000,})/u;
/** Text such as `<|endoftext|>` is counted as the text that it is. */
const AS_TEXT = { disallowedSpecial: new Set<string>() };

/** The higher of the o200k and cl100k counts. Their tables are large, and loaded only here. */
export async function loadTokenizers(): Promise<CountTokens> {
  const encodings = await Promise.all([
    import('gpt-tokenizer/encoding/o200k_base'),
    import('gpt-tokenizer/encoding/cl100k_base'),
  ]);
  return (text) => {
    const stretches = text.split(LONG_RUN);
    const counts = encodings.map(({ countTokens }) =>
      stretches.reduce(
        (sum, each, index) => sum + (index % 2 ? countBytes(each) : countTokens(each, AS_TEXT)),
        0,
      ),
    );
    return Math.max(...counts, Math.ceil(text.length / MAX_CHARACTERS_PER_TOKEN));
  };
}
