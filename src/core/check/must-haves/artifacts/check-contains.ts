import { code as inline, type Phrase, say } from '../../../../lib/markdown/build.ts';
import type { Source } from '../../../../lib/source/types.ts';
import type { Code, NewLine } from '../code/code.ts';
import { differs, lineIn } from '../code/differs.ts';
import { liveText } from '../code/imports.ts';
import { hasMost, namesIn, squeezed, wholeWord, wordsOf } from '../code/names.ts';
import { type Pattern, readPattern } from '../code/search.ts';
import { neighboursOf } from '../code/wiring.ts';
import { fault, quote } from '../shared/outcome.ts';
import type { Fault } from '../shared/types.ts';

const MEANT_AS_PATTERN = /\.[*+]|\\.|[|^$]|\[.*\]/;
/** What is written in a comment by its nature. */
const OF_A_COMMENT =
  /^(?:\/[/*]|#[ !]|<!--|-- |"""|(?:TODO|FIXME|NOTE|SAFETY|SPDX|Copyright)\b|[A-Z]{2,}-\d+$)/;
const MAX_STYLE_RULES = 20;
const LINES_OF_A_STATEMENT = 3;

function asPattern(wanted: string): Pattern {
  const pattern = MEANT_AS_PATTERN.test(wanted) ? readPattern(wanted) : undefined;
  // `a || b` is code, whose empty alternative would match anything.
  return pattern?.expression ? pattern : { text: wanted, expression: undefined, names: [namesIn(wanted)] };
}

/** A few added lines together have most of the words. */
function statementLike(lines: NewLine[], { names }: Pattern): NewLine | undefined {
  const alternatives = names.map((some) => ({
    words: wordsOf(some.join(' ')),
    span: some.length > 1 ? LINES_OF_A_STATEMENT : 1,
  }));
  return lines.find((first, at) =>
    alternatives.some(({ words, span }) => {
      const near = lines.slice(at, at + span);
      return (
        words.some((word) => first.words.has(word)) &&
        hasMost(words, (word) => near.some((line) => line.words.has(word)))
      );
    }),
  );
}

/** In YAML or JSON, `server.tls.port` is three keys, each inside the one before. */
function hasNestedKey({ language, uncommented }: Source, wanted: string): boolean {
  const keys = wanted.split('.');
  if (keys.length < 2 || (language !== 'config' && language !== 'data')) return false;
  const open: { indent: number; key: string }[] = [];
  return uncommented.split('\n').some((line) => {
    const [, indent, key] = /^( {0,80})"?([\w.-]{1,100})"?:/.exec(line) ?? [];
    if (indent === undefined || key === undefined) return false;
    while ((open.at(-1)?.indent ?? -1) >= indent.length) open.pop();
    open.push({ indent: indent.length, key });
    return `.${open.map((one) => one.key).join('.')}`.endsWith(`.${wanted}`);
  });
}

/** A changed style sheet with the text in a rule for a class that the source names. */
function styleSheetWith(source: Source, pattern: Pattern, code: Code): Source | undefined {
  const sheets = code.sources(
    code.changedWith(pattern.names).filter((path) => /\.(?:s?css|less)$/.test(path)),
  );
  return sheets.find(({ uncommented }) =>
    uncommented
      .split('}')
      .filter((rule) => rule.includes(pattern.text))
      .slice(0, MAX_STYLE_RULES)
      .some((rule) =>
        rule
          .match(/(?<=\.)[a-z][\w-]{2,80}/gi)
          ?.slice(0, MAX_STYLE_RULES)
          .some((name) => wholeWord(name).test(source.uncommented)),
      ),
  );
}

function foundInstead(source: Source, pattern: Pattern, code: Code): Phrase | undefined {
  if (!code.isWorkedOn(source)) return undefined;
  const wanted = squeezed(pattern.text);
  const lines = code.newLines(source);
  const respelt = wanted ? lines.find(({ text }) => squeezed(text).includes(wanted)) : undefined;
  if (respelt) return lineIn(source.path, respelt);
  const neighbours = neighboursOf(source, code, code.changedWith(pattern.names));
  const holder = neighbours.find(
    (other) => liveText(other).includes(pattern.text) || code.search.findsElsewhere(pattern, liveText(other)),
  );
  const used = holder ?? styleSheetWith(source, pattern, code);
  if (used) return say`${quote(used.path)}, which it uses, does`;
  const similar = statementLike(lines, pattern);
  if (similar) return lineIn(source.path, similar);
  // A sentence, unlike a name, is what a comment is for.
  const isSentence = /^[\p{L}\d' -]+$/u.test(pattern.text) && namesIn(pattern.text).length > 2;
  return isSentence && source.text.includes(pattern.text) ? say`a comment in it does` : undefined;
}

export function containsFault(
  sources: Source[],
  path: string,
  written: string,
  code: Code,
): Fault | undefined {
  const wanted = written.trim();
  const pattern = asPattern(wanted);
  const spaced = (text: string): string => text.replace(/\s+/g, ' ');
  const isIn = (text: string): boolean =>
    spaced(text).includes(spaced(wanted)) || code.search.finds(pattern, text);
  if (sources.some((source) => isIn(OF_A_COMMENT.test(wanted) ? source.text : liveText(source))))
    return undefined;
  if (sources.some((source) => hasNestedKey(source, wanted))) return undefined;

  const lacks = say`${quote(path)} does not contain ${quote(wanted)}`;
  const reword = say`If that is what the plan meant, correct its ${inline('contains')}.`;
  const more = { detail: written };
  if (sources.some(({ uncommented }) => spaced(uncommented).includes(spaced(wanted))))
    return fault(
      'contains-missing',
      say`${quote(path)} has ${quote(wanted)} only in an unused import or in dead code.`,
      say`Write the code that uses it.`,
      more,
    );
  for (const source of sources) {
    const found = foundInstead(source, pattern, code);
    if (found) return differs('contains-missing', say`${lacks}, but ${found}.`, reword, written);
  }
  const commented = sources.find(({ text }) => text.includes(wanted));
  // A tag such as `@param` belongs in a comment, and a decorator does not.
  if (commented && /^@[a-z]/.test(wanted) && commented.text.includes(`* ${wanted}`)) return undefined;
  const message = commented ? say`${quote(path)} has ${quote(wanted)} only in a comment.` : say`${lacks}.`;
  return fault(
    'contains-missing',
    message,
    say`Write the code that uses it, or correct ${inline('contains')} to what the change adds.`,
    more,
  );
}
