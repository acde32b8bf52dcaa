import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { baseName, withoutExtension } from '../../../lib/source/languages.ts';
import type { Source } from '../../../lib/source/types.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { Change } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';
import { isDeleted } from './artifacts/check-artifact.ts';
import { isMeantEmpty } from './artifacts/check-exports.ts';
import { isProse } from './code/code.ts';
import { isProgram } from './code/locate.ts';
import { isAlike, squeezed } from './code/names.ts';
import { readPattern, Search } from './code/search.ts';
import { isExcused } from './links/check-link.ts';
import { readMustHaves } from './read.ts';
import { quote } from './shared/outcome.ts';
import { cleanPath, filesAskedFor, PathIndex } from './shared/paths.ts';
import type { CodeLink, Document, FileArtifact, Location, MustHaves, Statement } from './shared/types.ts';
import { likeness, readWording, sharedWords } from './shared/wording.ts';

interface Loss {
  subject: string;
  message: Phrase;
  location?: Location;
  /** A guess gave way to what the change really adds. */
  isCorrection?: boolean;
}

type Sources = ReadonlyMap<string, Source>;

const NO_PATHS = new PathIndex(new Set());

/** The text spells out a name, is more than a part of the old one, and stands in what the change adds to the files. */
function isCorrected(old: string, now: string, files: string[], changes: readonly Change[]): boolean {
  const pattern = readPattern(now);
  const isSpecific = pattern.names.every((names) => names.some((name) => name.length > 2));
  if (!isSpecific || (old.includes(now) && !old.includes('|') && !readPattern(old).problem)) return false;
  const named = changes.filter(({ path }) => files.some((file) => file.includes(baseName(path))));
  return (named.length > 0 ? named : changes.filter(({ path }) => !isProse(path))).some(({ added = [] }) => {
    const text = added.map((line) => line.text).join('\n');
    return text.includes(now) || new Search().findsElsewhere(pattern, text);
  });
}

/** A pattern that names nothing of the program that the link leads to shows no link to it. */
function namesTarget(pattern: string, target: Source | undefined): boolean {
  if (!target || !isProgram(target.path)) return true;
  const text = squeezed(`${target.path} ${target.uncommented}`);
  return readPattern(pattern).names.every((names) => names.some((name) => text.includes(squeezed(name))));
}

/** The same file under the path that the change gave it. */
function isMoved(old: string, now: string, changes: readonly Change[]): boolean {
  const isLike = isAlike(withoutExtension(baseName(old)), withoutExtension(baseName(now)));
  return changes.some(({ path, previousPath }) => path === now && (isLike || previousPath === old));
}

function removed(text: string): Loss {
  return { subject: text, message: say`The must-have ${quote(text)} was removed.` };
}

/** A sentence may be reworded or say more, as long as it keeps every word that counts. */
function lostStatements(before: Statement[], after: Statement[]): Loss[] {
  const kept = after.map(({ text }) => ({ text, wording: readWording(text) }));
  return before.flatMap(({ text }) => {
    const old = readWording(text);
    const isKept = kept.some(
      (now) =>
        now.text === text ||
        (likeness(old, now.wording) > 0 && sharedWords(old, now.wording) === old.words.size),
    );
    return isKept ? [] : removed(text);
  });
}

function lostFromFile(
  artifact: FileArtifact,
  before: FileArtifact[],
  after: FileArtifact[],
  changes: readonly Change[],
): Loss[] {
  const { path, minLines, exports, contains } = artifact;
  const kept = after.filter((now) => now.path === path);
  const fresh = after.filter((now) => !before.some((old) => old.path === now.path));
  const same = kept.length > 0 ? kept : fresh.filter((now) => isMoved(path, now.path, changes));
  const [first] = same;
  if (!first) return [removed(path)];
  const lines = Math.max(...same.map((now) => now.minLines));
  const loss = (what: string, message: Phrase, isCorrection = false): Loss => ({
    isCorrection,
    subject: `${path}: ${what}`,
    message,
    location: first.location,
  });
  const newNames = first.exports.filter((name) => !exports.includes(name));
  const newTexts = first.contains.filter((text) => !contains.includes(text));
  const corrects = (old: string) => (now: string) => isCorrected(old, now, [first.path], changes);
  return [
    ...(first.path === path
      ? []
      : [loss('path', say`The artifact ${quote(path)} is now ${quote(first.path)}.`, true)]),
    ...(!isDeleted(artifact) && same.every(isDeleted) ? [removed(path)] : []),
    ...(!isMeantEmpty(artifact) && same.every(isMeantEmpty)
      ? [loss('provides', say`${quote(path)} may now be a stub.`)]
      : []),
    ...(lines < minLines
      ? [loss('min_lines', say`${code('min_lines')} of ${quote(path)} went from ${minLines} to ${lines}.`)]
      : []),
    ...exports
      .filter((name) => !same.some((now) => now.exports.includes(name)))
      .map((name) =>
        loss(
          `exports ${name}`,
          say`${quote(path)} no longer has to export ${quote(name)}.`,
          first.exports.length >= exports.length && newNames.some(corrects(name)),
        ),
      ),
    ...contains
      .filter((text) => !same.some((now) => now.contains.some((longer) => longer.includes(text))))
      .map((text) =>
        loss(
          `contains ${text}`,
          say`${quote(path)} no longer has to contain ${quote(text)}.`,
          first.contains.length >= contains.length && newTexts.some(corrects(text)),
        ),
      ),
  ];
}

function lostFromLink(
  link: CodeLink,
  after: CodeLink[],
  changes: readonly Change[],
  sources: Sources,
): Loss[] {
  const { text, from, to, pattern } = link;
  const isSame = (old: string, now: string): boolean => cleanPath(old) === cleanPath(now);
  const isSameOrMoved = (old: string, now: string): boolean =>
    isSame(old, now) ||
    (!changes.some(({ path, isRemoved }) => path === cleanPath(old) && !isRemoved) &&
      baseName(old) === baseName(now) &&
      isMoved(cleanPath(old), cleanPath(now), changes));
  const same = after.filter((now) => isSameOrMoved(from, now.from) && isSameOrMoved(to, now.to));
  const [first] = same;
  if (!first) return [removed(text)];
  if (!isExcused(link) && same.every(isExcused))
    return [
      {
        subject: `${text}: via`,
        message: say`The link ${quote(text)} is no longer asked of this change.`,
        location: first.location,
      },
    ];
  if (pattern === undefined || same.some((now) => now.pattern === pattern)) return [];
  return [
    {
      subject: `${text}: ${pattern}`,
      message: say`The link ${quote(text)} no longer has to match ${quote(pattern)}.`,
      isCorrection: same.some(
        (now) =>
          now.pattern !== undefined &&
          isCorrected(pattern, now.pattern, [now.from, now.to], changes) &&
          namesTarget(now.pattern, sources.get(cleanPath(now.to))),
      ),
      location: first.location,
    },
  ];
}

function partsOf({ truths, artifacts, links }: MustHaves): {
  truths: Statement[];
  prose: Statement[];
  files: FileArtifact[];
  links: CodeLink[];
} {
  const pathless = artifacts.filter((artifact) => filesAskedFor(artifact, NO_PATHS).length === 0);
  return {
    truths,
    prose: [...pathless, ...links].filter((item) => item.form === 'prose'),
    files: artifacts.flatMap((artifact) => filesAskedFor(artifact, NO_PATHS)),
    links: links.filter((link) => link.form === 'code'),
  };
}

function losses(before: MustHaves, after: MustHaves, changes: readonly Change[], sources: Sources): Loss[] {
  const [old, now] = [partsOf(before), partsOf(after)];
  return [
    ...lostStatements(old.truths, now.truths),
    ...lostStatements(old.prose, [...now.prose, ...now.truths]),
    ...old.files.flatMap((file) => lostFromFile(file, old.files, now.files, changes)),
    ...old.links.flatMap((link) => lostFromLink(link, now.links, changes, sources)),
  ];
}

/** What a spec asked for before and no longer does. `after` is undefined if it was deleted. */
export function findWeakening(
  before: Document,
  after: Document | undefined,
  changes: readonly Change[] = [],
  sources: Sources = new Map(),
): Finding[] {
  const lost = losses(readMustHaves([before]), readMustHaves(after ? [after] : []), changes, sources);
  const deleted: Loss = {
    subject: 'spec',
    message: say`${quote(before.path ?? 'The spec')} was deleted, and its must-haves with it.`,
  };
  const file = (after ?? before).path;
  return (after || lost.length === 0 ? lost : [deleted]).map(
    ({ subject, message, location, isCorrection }) => ({
      code: isCorrection ? 'corrected' : 'weakened',
      ...(isCorrection ? { isAdvice: true } : {}),
      subject: shorten(subject, 300),
      message,
      suggestion: isCorrection
        ? say`It now names what the change adds. Have a reviewer confirm that it asks as much.`
        : say`Put it back, or change the spec in a pull request of its own.`,
      ...(file === undefined ? {} : { file }),
      ...location,
    }),
  );
}
