// The kinds of value that a setting can have. Each accepts what people write for it by habit.
import * as z from 'zod';
import { DURATION_HINT, readDuration } from '../text/duration.ts';
import { readSwitch } from './switch.ts';

/** `respell` runs before validation. The JSON Schema and the types know only the usual spelling. */
function lenient<Kind extends z.ZodType>(
  kind: Kind,
  respell: (written: unknown) => unknown,
): z.ZodType<z.output<Kind>, z.input<Kind>> {
  return z.preprocess(respell, kind) as z.ZodType<z.output<Kind>, z.input<Kind>>;
}

function respellSwitch(written: unknown): unknown {
  return readSwitch(written) ?? written;
}

export const onOff = lenient(z.boolean(), respellSwitch);

/** One of some words in any letter case. Where `off` is one of them, `no` and `false` mean it too. */
export function oneOf<const Word extends string>(
  words: readonly Word[],
  synonyms: Record<string, NoInfer<Word>> = {},
): z.ZodType<Word, Word> {
  return lenient(z.enum(words), (written) => {
    if (typeof written === 'object') return written;
    const word = readSwitch(written) === false ? 'off' : String(written).toLowerCase();
    return Object.hasOwn(synonyms, word) ? synonyms[word] : word;
  }) as z.ZodType<Word, Word>;
}

export function text(maxLength = 500): z.ZodString {
  return z.string().trim().min(1).max(maxLength);
}

/** `whenOff` says what `false` stands for, such as "no limit". */
export function numberOrOff(max: number, whenOff: string): z.ZodType<number | false, number | false> {
  const fix = `is not valid: write a number from 0 to ${max}, or false for ${whenOff}.`;
  return lenient(z.union([z.number().min(0).max(max), z.literal(false)], fix), respellSwitch);
}

/** Read as milliseconds. A bare number gets the hint, since its unit would be a guess. */
export const duration = lenient(z.string(), (written) =>
  typeof written === 'number' ? `${written}` : written,
)
  .refine((written) => readDuration(written) !== undefined, `is not valid: ${DURATION_HINT}.`)
  .transform((written) => readDuration(written) ?? 0);

export function listOf<Item extends z.ZodType>(item: Item, maxLength = 200): z.ZodArray<Item> {
  return z.array(item).max(maxLength);
}
