import { unique } from '../../lib/collections.ts';
import { InputError } from '../../lib/errors.ts';
import { countBytes } from '../../lib/text/decode.ts';
import { count } from '../../lib/text/words.ts';
import { growthOf, isKeptToTheLast } from './growth.ts';
import { type Form, formAt, KINDS, type Part, writePart } from './part.ts';
import { type CountTokens, loadTokenizers, MAX_CHARACTERS_PER_TOKEN } from './tokens.ts';

export const DEFAULT_BUDGET = 4000;

export interface FittedPart {
  part: Part;
  form: Form;
  /** Empty if it was dropped. */
  markdown: string;
}

export interface Context {
  markdown: string;
  parts: FittedPart[];
}

type Sizes = ReadonlyMap<Part, number>;

/** Tokenizers break before a heading, so the sections' counts add up. This covers how the last one ends. */
const SPARE_TOKENS = 2;
const LEFT_OUT_IN_SHORT = '## Left out\n\nAll the rest.';

/** `preface` is printed with the context, and comes out of the same budget. */
export async function fitContext(parts: readonly Part[], budget: number, preface = ''): Promise<Context> {
  const whole = contextAt(new Map(parts.map((part) => [part, part.pieces.length])));
  // No token is shorter than a byte, so this bound needs no tables.
  if (countBytes(`${preface}\n\n${whole.markdown}\n`) <= budget) return whole;

  const costOf = sectionCosts(await loadTokenizers());
  const totalOf = (sections: string[]): number =>
    [preface, ...sections].reduce((sum, section) => sum + costOf(section), SPARE_TOKENS);
  const fits = (sections: string[]): boolean =>
    sections.every(({ length }) => length <= budget * MAX_CHARACTERS_PER_TOKEN) &&
    totalOf(sections) <= budget;
  if (
    whole.markdown.length <= budget * MAX_CHARACTERS_PER_TOKEN &&
    fits(whole.parts.map((each) => each.markdown))
  )
    return whole;

  const sizes = new Map(parts.map((part) => [part, isKeptToTheLast(part) ? 0 : -1]));
  const written = new Map([...sizes].map(([part, size]) => [part, writePart(part, size)]));
  const least = [...written.values(), LEFT_OUT_IN_SHORT];
  if (!fits(least))
    throw new InputError(
      `A budget of ${count(budget, 'token')} is too small for the issue's title and blockers. Give --budget ${totalOf(least)} or more.`,
    );
  if (!fits([...written.values(), leftOut(sizes)])) return contextAt(sizes, LEFT_OUT_IN_SHORT);

  const tryToGrow = (part: Part, size: number): boolean => {
    const [before, text] = [sizes.get(part) ?? -1, writePart(part, size)];
    sizes.set(part, size);
    const others = [...written].flatMap(([other, section]) => (other === part ? [] : section));
    const hasRoom = fits([...others, text, leftOut(sizes)]);
    if (hasRoom) written.set(part, text);
    else sizes.set(part, before);
    return hasRoom;
  };
  for (const { part, size } of growthOf(parts)) {
    let [enough, tooMuch] = [sizes.get(part) ?? -1, size];
    if (size <= enough || tryToGrow(part, size)) continue;
    // The first step that does not fit takes what room is left.
    while (tooMuch - enough > 1) {
      const middle = Math.floor((enough + tooMuch) / 2);
      if (tryToGrow(part, middle)) enough = middle;
      else tooMuch = middle;
    }
    break;
  }
  return contextAt(sizes);
}

function sectionCosts(countTokens: CountTokens): CountTokens {
  const known = new Map([['', 0]]);
  return (section) => {
    const cost = known.get(section) ?? countTokens(`${section}\n\n`);
    known.set(section, cost);
    return cost;
  };
}

function contextAt(sizes: Sizes, closing = leftOut(sizes)): Context {
  const parts = [...sizes].map(([part, size]) => ({
    part,
    form: formAt(part, size),
    markdown: writePart(part, size),
  }));
  const sections = [...parts.map(({ markdown }) => markdown), closing];
  return { parts, markdown: sections.filter(Boolean).join('\n\n') };
}

function leftOut(sizes: Sizes): string {
  const sentence = (label: string, isMeant: (part: Part, size: number) => boolean): string[] => {
    const kinds = [...sizes].flatMap(([part, size]) => (isMeant(part, size) ? part.kind : []));
    const names = unique(kinds).map((kind) => {
      const [one, several] = KINDS[kind];
      const amount = kinds.filter((each) => each === kind).length;
      return amount > 1 && several ? `${amount} ${several}` : one;
    });
    return names.length > 0 ? [`${label}: ${names.join(', ')}.`] : [];
  };
  const sentences = [
    ...sentence('Shortened', ({ pieces }, size) => size >= 0 && size < pieces.length),
    ...sentence('Dropped', (_, size) => size < 0),
  ];
  return sentences.length > 0 ? `## Left out\n\n${sentences.join(' ')} A larger --budget shows more.` : '';
}
