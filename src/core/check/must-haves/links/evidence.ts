import { unique } from '../../../../lib/collections.ts';
import { type Phrase, say } from '../../../../lib/markdown/build.ts';
import { isTestPath } from '../../../../lib/source/languages.ts';
import type { Source } from '../../../../lib/source/types.ts';
import type { Code } from '../code/code.ts';
import { declaredIn } from '../code/declarations.ts';
import { lineIn } from '../code/differs.ts';
import { importsOf, liveText, withoutImports } from '../code/imports.ts';
import { isProgram, isSameKind } from '../code/locate.ts';
import { isDistinctive, namesIn, wholeWord } from '../code/names.ts';
import type { Pattern } from '../code/search.ts';
import { companionsOf, neighboursOf, uses, wiringOf } from '../code/wiring.ts';
import { quote } from '../shared/outcome.ts';
import { type End, fixedParts, symbolsIn, urlOf } from './ends.ts';

const NEARBY_LINES = 8;

/** A link with its ends found and read. */
export interface ReadLink {
  from: End;
  to: End;
  via: string;
  /** Undefined if there is none that can be used. */
  pattern: Pattern | undefined;
  origins: Source[];
  targets: Source[];
  code: Code;
}

/** Says what shows that a link holds in substance, if anything does. */
type Evidence = (link: ReadLink) => Phrase | undefined;

export function firstOf<Item, Found>(
  items: readonly Item[],
  find: (item: Item) => Found | undefined,
): Found | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

function withCompanions(sources: Source[], code: Code): Source[] {
  return unique([...sources, ...code.sources(sources.flatMap(({ path }) => companionsOf(path, code)))]);
}

function isNewIn(source: Source, name: string, code: Code): boolean {
  const word = wholeWord(name);
  return code.newLines(source).some(({ text }) => word.test(text));
}

/** The function that the pattern asks for is there to be called, and only types and constants beside it are used. */
function passesOver(names: string[], used: Source, pattern: Pattern | undefined): boolean {
  const declared = declaredIn(used).filter(({ owner }) => owner === undefined);
  const taken = declared.filter(({ name }) => names.includes(name));
  return (
    declared.some(({ name, kind }) => kind === 'function' && pattern?.text.includes(`${name}\\(`)) &&
    taken.length > 0 &&
    taken.every(({ name, kind }) => kind === 'type' || (kind === 'variable' && name === name.toUpperCase()))
  );
}

/** One file uses another, and the change has a part in that. Two files that were wired before show nothing. */
function newWiring(users: Source[], used: Source[], { code, pattern }: ReadLink): Phrase | undefined {
  return firstOf(withCompanions(users, code), (user) =>
    firstOf(withCompanions(used, code), (other) => {
      const names = wiringOf(user, other, code).slice(0, 50);
      if (passesOver(names, other, pattern)) return undefined;
      const isAsPlanned =
        names.length > 0 && pattern && [user, other].some((one) => code.newLineLike(one, pattern.names));
      const name =
        names.find((one) => isNewIn(user, one, code) || isNewIn(other, one, code)) ??
        (isAsPlanned ? names[0] : undefined);
      return name === undefined
        ? undefined
        : say`${quote(user.path)} uses ${quote(name)} of ${quote(other.path)}`;
    }),
  );
}

const wired: Evidence = (link) =>
  link.to.form === 'path'
    ? newWiring(
        link.origins,
        link.targets.filter((one) => !link.origins.includes(one)),
        link,
      )
    : undefined;

const reversed: Evidence = (link) =>
  link.to.form === 'path'
    ? newWiring(
        link.targets.filter((one) => !link.origins.includes(one)),
        link.origins,
        link,
      )
    : undefined;

/** The pattern matches in the header or view that belongs to `from`. */
const inCompanion: Evidence = ({ origins, pattern, code }) => {
  const companions = withCompanions(
    origins.filter((origin) => code.isWorkedOn(origin)),
    code,
  );
  const holder = companions.find(
    (one) => !origins.includes(one) && pattern && code.search.findsElsewhere(pattern, liveText(one)),
  );
  return holder && say`${quote(holder.path)} does`;
};

/** The pattern's names are in the added code, further apart or spelt otherwise. */
const respelt: Evidence = ({ origins, targets, to, pattern, code }) =>
  firstOf(origins, (origin) => {
    // Where `from` could have imported `to`, one similar name is too little.
    const isImportable =
      to.form === 'path' &&
      isProgram(origin.path) &&
      targets.some(({ path }) => path !== origin.path && isSameKind(path, origin.path));
    const alternatives = pattern?.names.filter(
      (names) => names.length > 1 || (!isImportable && names.some((name) => isDistinctive(name))),
    );
    const line = code.newLineLike(origin, alternatives ?? []);
    return line && lineIn(origin.path, line);
  });

/** Settings, styles and schemas import nothing, so the pattern in what the change adds to `to` is all that shows. */
const inTarget: Evidence = ({ origins, targets, pattern, code }) => {
  const origin = origins.find((one) => code.isWorkedOn(one));
  const holder = targets.find((target) => {
    if (!origin || !pattern || (isProgram(origin.path) && isProgram(target.path))) return false;
    return code.search.findsElsewhere(
      pattern,
      code
        .newLines(target)
        .map(({ text }) => text)
        .join('\n'),
    );
  });
  return holder && say`${quote(holder.path)} does`;
};

/** The added code uses what `to` names, as a symbol or a URL. */
const named: Evidence = ({ origins, to, via, code }) =>
  firstOf(origins, (origin) => {
    const lines = code.newLines(origin);
    const parts = fixedParts(
      to.url ?? firstOf(to.files, urlOf) ?? /\s(\/[\w/:-]+)/.exec(via)?.[1] ?? '',
    ).filter((part) => !/^(?:api|v\d+)$/.test(part));
    const isOwn = (name: string): boolean =>
      declaredIn(origin).some((one) => one.name === name) && !uses(origin, name);
    const last = to.symbols.at(-1);
    const line =
      lines.find(({ text }) => parts.length > 0 && parts.every((part) => text.includes(`/${part}`))) ??
      (last && !isOwn(last) ? lines.find(({ text }) => wholeWord(last).test(text)) : undefined);
    return line && lineIn(origin.path, line);
  });

/** Both ends have a name that the link mentions, as with an event, a key, or a field of an object that is handed in. */
const shared: Evidence = ({ origins, targets, to, via, pattern, code }) => {
  const quoted = via.match(/[a-z]+(?:-[a-z]+)+(?=['"`])|--[a-z][\w-]+/g) ?? [];
  const names = unique([...(pattern?.names.flat() ?? []), ...symbolsIn(via)]).filter(isDistinctive);
  return firstOf([...names, ...quoted].slice(0, 30), (name) => {
    const origin = origins.find((one) => isNewIn(one, name, code));
    if (!origin) return undefined;
    if (to.files.length === 0) return say`${quote(origin.path)} has ${quote(name)}`;
    const isDeclared = (source: Source): boolean => declaredIn(source).some((one) => one.name === name);
    const target = targets.find((one) => {
      if (one === origin || !wholeWord(name).test(liveText(one))) return false;
      // Two programs that both call a third, or each have their own, are not linked by that.
      const isText =
        !isProgram(one.path) ||
        !isProgram(origin.path) ||
        ![one, origin].every((each) => wholeWord(name).test(each.code));
      return isText || isDeclared(one) !== isDeclared(origin);
    });
    return target && say`${quote(origin.path)} and ${quote(target.path)} share ${quote(name)}`;
  });
};

/** `from` uses a file that makes the link. */
const throughAnother: Evidence = ({ origins, targets, to, pattern, code }) =>
  firstOf(origins, (origin) => {
    if (!code.isWorkedOn(origin)) return undefined;
    const names = pattern?.names ?? [to.symbols];
    const likely = code.changedWith([
      ...names,
      ...targets.map((one) =>
        declaredIn(one)
          .slice(0, 1)
          .map(({ name }) => name),
      ),
    ]);
    const middle = neighboursOf(origin, code, likely).find((other) => {
      if (targets.includes(other)) return false;
      const matches = pattern !== undefined && code.search.findsElsewhere(pattern, liveText(other));
      if (to.form !== 'path' || targets.length === 0) {
        const spelt = names.filter((some) => some.filter(isDistinctive).length > 1);
        return matches || code.newLineLike(other, spelt) !== undefined;
      }
      return (
        (matches || code.isWorkedOn(other)) &&
        targets.some((target) => wiringOf(other, target, code).length > 0)
      );
    });
    return middle && say`${quote(origin.path)} uses ${quote(middle.path)}, which makes the link`;
  });

/** A third file joins the two, as an application does when it hands one to the other. */
const joinedByAnother: Evidence = ({ origins, targets, to, pattern, code }) => {
  if (!pattern || !origins.some((origin) => code.isWorkedOn(origin))) return undefined;
  const others = code.sources(code.changedWith(pattern.names).filter((path) => !isTestPath(path)));
  const joiner = others.find((other) => {
    if (origins.includes(other) || targets.includes(other)) return false;
    if (to.form === 'path' && !targets.some((target) => wiringOf(other, target, code).length > 0))
      return false;
    // A file that only uses both, in different functions, joins nothing.
    const names = withCompanions(origins, code)
      .flatMap((origin) => wiringOf(other, origin, code))
      .slice(0, 20)
      .map(wholeWord);
    const lines = withoutImports(liveText(other), importsOf(other)).split('\n');
    const places = lines
      .flatMap((line, at) => (names.some((name) => name.test(line)) ? at : []))
      .slice(0, 50);
    const ranges = places.map((place) => {
      const around = other.structure?.declarations.findLast(
        ({ kind, firstLine, lastLine }) => kind === 'function' && firstLine <= place + 1 && place < lastLine,
      );
      return around ?? { firstLine: place + 1 - NEARBY_LINES, lastLine: place + 1 + NEARBY_LINES };
    });
    const near = lines.filter((_, at) =>
      ranges.some(({ firstLine, lastLine }) => firstLine <= at + 1 && at < lastLine),
    );
    return code.search.findsElsewhere(pattern, near.join('\n'));
  });
  return joiner && say`${quote(joiner.path)} does, and joins the two`;
};

/** With nothing but English to go by, the added code has most of the words of `to` or `via`. */
const described: Evidence = ({ origins, to, via, pattern, code }) =>
  pattern || (to.form === 'path' && to.files.every(isProgram))
    ? undefined
    : firstOf(origins, (origin) => {
        const line = code.newLineLike(origin, [namesIn(to.written), namesIn(via)]);
        return line && lineIn(origin.path, line);
      });

/** The plainest first. */
const EVIDENCE = [
  wired,
  inCompanion,
  named,
  respelt,
  shared,
  reversed,
  inTarget,
  throughAnother,
  joinedByAnother,
  described,
];

export function evidenceFor(link: ReadLink): Phrase | undefined {
  return firstOf(EVIDENCE, (find) => find(link));
}
