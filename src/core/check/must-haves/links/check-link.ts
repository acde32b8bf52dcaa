import { unique } from '../../../../lib/collections.ts';
import { code as inline, type Phrase, say } from '../../../../lib/markdown/build.ts';
import { baseName, languageByName } from '../../../../lib/source/languages.ts';
import type { Source } from '../../../../lib/source/types.ts';
import type { Code } from '../code/code.ts';
import { declaredIn } from '../code/declarations.ts';
import { differs } from '../code/differs.ts';
import { liveText, withoutImports } from '../code/imports.ts';
import { isIgnored, isOutside, isProgram, isSameKind } from '../code/locate.ts';
import { wholeWord } from '../code/names.ts';
import { type Pattern, readPattern } from '../code/search.ts';
import { idleImports, mentionOf, uses, wiringOf } from '../code/wiring.ts';
import { MAX_CANDIDATES } from '../shared/limits.ts';
import { failed, fault, passed, quote, unreadFile } from '../shared/outcome.ts';
import type { CodeLink, Fault, Outcome } from '../shared/types.ts';
import { type End, readEnd } from './ends.ts';
import { evidenceFor, firstOf, type ReadLink } from './evidence.ts';
import { laterPlanListing, laterPlanNamed } from './later.ts';

/** A link may say that a connection is gone. */
const SAYS_GONE = /^(?:no (?:longer|more)|(?:must|should|does) not|removed?s?)\b/i;

/** The link's own words release this change from making it. */
export function isExcused(link: CodeLink): boolean {
  return SAYS_GONE.test(link.via ?? '') || laterPlanNamed(link) !== undefined;
}

/**
 * The functions of `to` that the pattern asks `from` to call, where the two files are not wired, and `from` has the
 * call only in a string or has a function of that name itself.
 */
function feignedCalls(origin: Source, { pattern, targets, code }: ReadLink): string[] {
  if (!pattern || !origin.structure) return [];
  const defines = (source: Source, name: string): boolean =>
    declaredIn(source).some(
      (one) =>
        one.name === name && one.kind === 'function' && one.owner === undefined && one.body !== 'abstract',
    );
  const isApart = (target: Source): boolean =>
    target !== origin && wiringOf(origin, target, code).length + wiringOf(target, origin, code).length === 0;
  return unique(pattern.names.flat()).filter(
    (name) =>
      pattern.text.includes(`${name}\\(`) &&
      wholeWord(name).test(liveText(origin)) &&
      (!uses(origin, name) || defines(origin, name)) &&
      targets.some(
        (target) =>
          isSameKind(origin.path, target.path) &&
          target.structure?.exports.names.has(name) &&
          defines(target, name),
      ) &&
      targets.every(isApart),
  );
}

/** The text of `from` in which a match shows a link: not an idle import, nor a function of `to` that nothing calls. */
function linkingText(origin: Source, { to, targets, code }: ReadLink): string {
  const text = withoutImports(
    liveText(origin),
    targets.flatMap((target) => idleImports(origin, target, code)),
  );
  const uncalled = declaredIn(origin).find(
    ({ name, kind }) => kind === 'function' && name === to.symbols.at(-1) && !uses(origin, name),
  );
  return uncalled ? text.replace(wholeWord(uncalled.name), '') : text;
}

/** What shows that the link holds as it is written. */
function asWritten(link: ReadLink): Phrase | undefined {
  const { to, pattern, origins, targets, code } = link;
  if (pattern) {
    const matching = origins.find(
      (origin) =>
        code.search.finds(pattern, linkingText(origin, link)) && feignedCalls(origin, link).length === 0,
    );
    if (matching) return say`${quote(matching.path)} matches ${quote(pattern.text)} outside comments.`;
    const user = targets.find(
      (target) =>
        origins.some((origin) => wiringOf(target, origin, code).length > 0) &&
        code.search.finds(pattern, liveText(target)),
    );
    return (
      user && say`${quote(user.path)} uses ${quote(link.from.written)}, and matches ${quote(pattern.text)}.`
    );
  }
  return firstOf(origins, (origin) => {
    const member = to.form === 'symbol' ? to.symbols.at(-1) : undefined;
    const sought = to.url ?? (member && uses(origin, member) ? member : to.written.replace(/\(\)$/, ''));
    const name =
      to.form === 'path'
        ? (firstOf(targets, (target) => wiringOf(origin, target, code)[0]) ??
          firstOf([...to.files.slice(0, MAX_CANDIDATES), to.absent ?? []].flat(), (path) =>
            mentionOf(origin, path, code),
          ))
        : wholeWord(sought).exec(linkingText(origin, link))?.[0];
    return name === undefined ? undefined : say`${quote(origin.path)} uses ${quote(name)} outside comments.`;
  });
}

/** A file that is made at run time, or belongs to the machine or to a library, is in no commit. */
function isUncommitted(path: string, { origins, code }: ReadLink): boolean {
  if (isOutside(path) || isIgnored(path, code)) return true;
  // A package can be named like a file, as `pixi.js` is.
  const imports = origins.flatMap(({ structure }) => structure?.imports ?? []);
  if (!path.includes('/') && imports.some(({ specifier, isUsed }) => isUsed && specifier === path))
    return true;
  const isNamed = origins.some((origin) => liveText(origin).includes(baseName(path)));
  if (!isProgram(path))
    return isNamed || code.index.expand(path.slice(0, Math.max(0, path.lastIndexOf('/')))).length === 0;
  return path.includes('/') && code.index.expand(path.slice(0, path.indexOf('/'))).length === 0;
}

function patternAdvice({ text, problem }: Pattern): Fault[] {
  if (!problem) return [];
  const message = say`The pattern ${quote(text)} cannot be used as written: ${quote(problem.why)}.`;
  const suggestion = say`Match the call that makes the link with a short RE2 expression, with brackets escaped and no look-around.`;
  return [differs(problem.code, message, suggestion)];
}

function movedAdvice({ absent, files: [moved] }: End): Fault[] {
  if (absent === undefined || moved === undefined) return [];
  const message = say`${quote(absent)} does not exist, but the change has ${quote(moved)}.`;
  return [differs('link-file-missing', message, say`If that is the file, correct the link.`, absent)];
}

function hasOnlyIdleImport({ origins, targets, code }: ReadLink): boolean {
  const pairs = origins.flatMap((origin) => targets.map((target) => [origin, target] as const));
  return (
    pairs.some(([origin, target]) =>
      idleImports(origin, target, code).some(({ isUsed }) => isUsed === false),
    ) && pairs.every(([origin, target]) => wiringOf(origin, target, code).length === 0)
  );
}

function notFound(link: ReadLink, lacks: Phrase): Fault {
  const { origins, targets, pattern, code } = link;
  const isIdle = origins.some(
    (origin) =>
      targets.some((target) => idleImports(origin, target, code).length > 0) ||
      (pattern && code.search.findsElsewhere(pattern, origin.uncommented)),
  );
  if (isIdle)
    return fault(
      'link-not-found',
      say`${quote(link.from.written)} does not use ${quote(link.to.written)}.`,
      say`Call it from the code. An unused import, a string, a function of the same name and dead code are no link.`,
    );
  if (code.search.isSpent && pattern) {
    const message = say`Matching ${quote(pattern.text)} in ${quote(link.from.written)} would take too long.`;
    return fault('pattern-too-costly', message, say`Use a shorter pattern.`, { isUnevaluated: true });
  }
  const suggestion = say`Connect the two in code, or give the link a ${inline('pattern')} that shows the connection.`;
  return fault(
    'link-not-found',
    say`${lacks}, and the change does not connect it to ${quote(link.to.written)}.`,
    suggestion,
  );
}

function judge(link: ReadLink): Outcome {
  const { from, to, via, pattern, origins, code } = link;
  const isGone = SAYS_GONE.test(via) && origins.some((origin) => code.isWorkedOn(origin));
  if (from.absent !== undefined && from.files.length === 0)
    return failed(code.workspace.missing('link-file-missing', from.absent));
  if (from.form === 'path' && origins.length === 0) return failed(unreadFile(from.written));
  if (to.absent !== undefined && to.files.length === 0 && !isGone && !isUncommitted(to.absent, link))
    return failed(code.workspace.missing('link-file-missing', to.absent));

  const shown = asWritten(link);
  if (shown) {
    const caveat =
      to.files.length > 0 ? [] : say` ${quote(to.written)} is not a file here, and was not looked for.`;
    return from.files.length > 0
      ? passed('verified', say`${shown}${caveat}`)
      : passed('attested', say`${shown} That this is ${quote(from.written)} was not checked.`);
  }
  if (isGone)
    return passed('attested', say`The plan says that this connection is gone, and it was not found.`);
  const lacks = say`${quote(from.written)} does not ${pattern ? 'match' : 'name'} ${quote(pattern?.text ?? to.written)} outside comments`;
  const isFeigned = origins.length > 0 && origins.every((origin) => feignedCalls(origin, link).length > 0);
  const evidence = isFeigned || hasOnlyIdleImport(link) ? undefined : evidenceFor(link);
  if (evidence) {
    const message = say`${lacks}, but ${evidence}.`;
    const suggestion = say`If that is what the plan meant, give the link a ${inline('pattern')} that matches it.`;
    return { status: 'attested', note: message, faults: [differs('link-not-found', message, suggestion)] };
  }
  return failed(
    from.form === 'path' && origins.length < from.files.length
      ? unreadFile(from.written)
      : notFound(link, lacks),
  );
}

/** A picture or a fixture uses nothing, so a link from one holds when new code names it. */
function checkData({ from, to, code }: ReadLink): Outcome | undefined {
  const [path] = from.files;
  if (path === undefined || from.form !== 'path' || !code.changeOf(path)) return undefined;
  if ((languageByName(path) ?? 'text') !== 'text') return undefined;
  const users = code.sources(to.form === 'path' ? to.files : code.changedWith([[baseName(path)]]));
  const user = users.find((source) => mentionOf(source, path, code));
  return user && passed('attested', say`${quote(user.path)} names ${quote(path)}.`);
}

/** `planned` are the files of the plan's artifacts. */
export function checkCodeLink(written: CodeLink, code: Code, planned: readonly string[]): Outcome {
  const [from, to] = [readEnd(written.from, code, planned), readEnd(written.to, code, planned)];
  const read = written.pattern === undefined ? undefined : readPattern(written.pattern);
  const pattern = read?.expression && read;
  const targets = code.sources(to.files);
  const link = {
    from,
    to,
    via: written.via ?? '',
    pattern,
    origins: code.sources(from.files),
    targets,
    code,
  };
  let outcome = from.files.length > 0 || from.form === 'path' ? judge(link) : undefined;
  if (!outcome || (outcome.status === 'failed' && from.form !== 'path' && !declares(link))) {
    // What `from` describes is somewhere in the plan's own files, or in those that the change adds to.
    const changed = code
      .changedWith(pattern?.names ?? [to.symbols])
      .filter((path) => !to.files.includes(path) || to.form !== 'symbol');
    const origins = unique([...code.sources(planned), ...code.sources(changed)]).filter((source) =>
      code.isWorkedOn(source),
    );
    outcome = judge({ ...link, from: { ...from, files: [] }, origins });
  }

  if (outcome.status === 'failed') outcome = checkData(link) ?? outcome;
  if (outcome.status === 'failed') {
    const absent = [from, to].flatMap((end) => (end.files.length === 0 && end.absent) || []);
    const later = laterPlanNamed(written) ?? firstOf(absent, (path) => laterPlanListing(path, written, code));
    return later ? passed('deferred', say`Left to ${quote(later)}.`) : outcome;
  }
  const faults = [
    ...outcome.faults,
    ...movedAdvice(from),
    ...movedAdvice(to),
    ...(read ? patternAdvice(read) : []),
  ];
  return { ...outcome, status: faults.length > 0 ? 'attested' : outcome.status, faults };
}

/** The symbol of `from` was found where it is declared, and not only by a file's name. */
function declares({ from, origins }: ReadLink): boolean {
  return origins.some((origin) => declaredIn(origin).some(({ name }) => name === from.symbols.at(-1)));
}
