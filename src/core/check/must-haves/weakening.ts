import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { readMustHaves } from './read.ts';
import { quote } from './shared/outcome.ts';
import { cleanPath, filesAskedFor, PathIndex } from './shared/paths.ts';
import type { CodeLink, Document, FileArtifact, Location, MustHaves, Statement } from './shared/types.ts';
import { likeness, readWording, sharedWords } from './shared/wording.ts';

interface Loss {
  subject: string;
  message: Phrase;
  location?: Location;
}

const NO_PATHS = new PathIndex(new Set());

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

function lostFromFile({ path, minLines, exports, contains }: FileArtifact, after: FileArtifact[]): Loss[] {
  const same = after.filter((now) => now.path === path);
  const [first] = same;
  if (!first) return [removed(path)];
  const lines = Math.max(...same.map((now) => now.minLines));
  const loss = (what: string, message: Phrase): Loss => ({
    subject: `${path}: ${what}`,
    message,
    location: first.location,
  });
  return [
    ...(lines < minLines
      ? [loss('min_lines', say`${code('min_lines')} of ${quote(path)} went from ${minLines} to ${lines}.`)]
      : []),
    ...exports
      .filter((name) => !same.some((now) => now.exports.includes(name)))
      .map((name) => loss(`exports ${name}`, say`${quote(path)} no longer has to export ${quote(name)}.`)),
    ...contains
      .filter((text) => !same.some((now) => now.contains.some((longer) => longer.includes(text))))
      .map((text) => loss(`contains ${text}`, say`${quote(path)} no longer has to contain ${quote(text)}.`)),
  ];
}

function lostFromLink({ text, from, to, pattern }: CodeLink, after: CodeLink[]): Loss[] {
  const same = after.filter(
    (now) => cleanPath(now.from) === cleanPath(from) && cleanPath(now.to) === cleanPath(to),
  );
  const [first] = same;
  if (!first) return [removed(text)];
  if (pattern === undefined || same.some((now) => now.pattern === pattern)) return [];
  return [
    {
      subject: `${text}: ${pattern}`,
      message: say`The link ${quote(text)} no longer has to match ${quote(pattern)}.`,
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

function losses(before: MustHaves, after: MustHaves): Loss[] {
  const [old, now] = [partsOf(before), partsOf(after)];
  return [
    ...lostStatements(old.truths, now.truths),
    ...lostStatements(old.prose, [...now.prose, ...now.truths]),
    ...old.files.flatMap((file) => lostFromFile(file, now.files)),
    ...old.links.flatMap((link) => lostFromLink(link, now.links)),
  ];
}

/** What a spec asked for before and no longer does. `after` is undefined if it was deleted. */
export function findWeakening(before: Document, after: Document | undefined): Finding[] {
  const lost = losses(readMustHaves([before]), readMustHaves(after ? [after] : []));
  const deleted: Loss = {
    subject: 'spec',
    message: say`${quote(before.path ?? 'The spec')} was deleted, and its must-haves with it.`,
  };
  const file = (after ?? before).path;
  return (after || lost.length === 0 ? lost : [deleted]).map(({ subject, message, location }) => ({
    code: 'weakened',
    subject: shorten(subject, 300),
    message,
    suggestion: say`Put it back, or change the spec in a pull request of its own.`,
    ...(file === undefined ? {} : { file }),
    ...location,
  }));
}
