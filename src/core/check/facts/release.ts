import { baseName } from '../../../lib/source/languages.ts';
import { type Change, type FileContent, pathsOf } from '../changes/change.ts';
import { type LineEdit, lineEdits } from '../changes/line-edits.ts';

/** A version, with the marks of a pre-release in SemVer's, Python's or Ruby's spelling. */
const VERSION =
  /(?<![\d.])(\d{1,9}(?:\.\d{1,9}){1,3}(?:[.-]?(?:alpha|beta|rc|pre|preview|dev|post|next|canary|snapshot|[ab](?=\d))(?:[.-]?\d{1,14})?){0,2}(?:[+-]\d{1,14})?)/i;
const DATE = /\b20\d\d-\d\d-\d\d\b/g;
/** Without an extension, `history` could be a script. */
const CHANGELOG =
  /^(?:CHANGE(?:LOG|S)|HISTORY|NEWS|RELEASE[-_]?NOTES|[Cc]hange[Ll]og|Changes|History)(?:\.(?:md|rst|txt|adoc))?$/;
const PENDING_NOTES = /(?:^|\/)\.changeset\/pre\.json$/;
const LOCK_FILE =
  /(?:^|\/)(?:[\w.-]*\.lock(?:b|file)?|[\w.-]*[.-]lock\.(?:json|yaml|hcl)|npm-shrinkwrap\.json|go\.sum|Package\.resolved)$/;
const VERSION_FILE =
  /^(?:_*(?:version|about|init)_*\.\w+|setup\.py|mix\.exs|build\.(?:gradle(?:\.kts)?|sbt)|gradle\.properties|.*\.gemspec)$/i;
const ASSIGNS_VERSION =
  /(?<![\w.-])(?:\w+\.)?_*version_*(?: ?:? ?&?\w+)? {0,20}:?[=:] {0,20}["']?v?\d|@version "/i;
const OWN_TABLE = /^\[(?:package|workspace\.package|project|tool\.poetry|metadata)\]/;
const MAX_LINE = 2000;

interface Bump {
  from: string;
  to: string;
}

interface VersionEdit extends LineEdit {
  path: string;
  bumps: Bump[];
}

export function isLockFile(path: string): boolean {
  return LOCK_FILE.test(path);
}

/** Undefined if anything else on the line has changed, apart from the date of a release. */
function bumpsIn({ before, after }: LineEdit): Bump[] | undefined {
  if (before.length + after.length > MAX_LINE) return undefined;
  const split = (text: string): string[] =>
    (/release/i.test(text) ? text.replace(DATE, 'date') : text).split(VERSION);
  const [old, now] = [split(before), split(after)];
  if (old.length !== now.length || old.some((part, index) => index % 2 === 0 && part !== now[index]))
    return undefined;
  return old.flatMap((from, index) => (from === now[index] ? [] : { from, to: now[index] ?? '' }));
}

/** Undefined unless the changes replace versions and nothing else. */
function versionEdits(changes: Change[]): VersionEdit[] | undefined {
  const all: VersionEdit[] = [];
  for (const change of changes) {
    const edits = lineEdits(change);
    if (!edits) return undefined;
    for (const edit of edits) {
      const bumps = bumpsIn(edit);
      if (!bumps) return undefined;
      all.push({ ...edit, path: change.path, bumps });
    }
  }
  return all;
}

/** Whether the line states the version of the package itself. A dependency's is written much alike. */
function declaresVersion({ path, line, after }: VersionEdit, lines: string[]): boolean {
  const name = baseName(path);
  const above = lines.slice(0, line - 1);
  if (/^(?:version(?:\.txt)?|\.?release-please-manifest\.json)$/i.test(name)) return true;
  if (name.endsWith('.json'))
    return after.startsWith(`${/^\s*/.exec(lines.find((text) => /^\s*"/.test(text)) ?? '')?.[0]}"version"`);
  if (/\.(?:toml|cfg)$/.test(name))
    return /^version ?=/.test(after) && OWN_TABLE.test(above.findLast((text) => text.startsWith('[')) ?? '');
  if (/^(?:Chart\.yaml|pubspec\.yaml|galaxy\.yml|CITATION\.cff|DESCRIPTION|.*\.cabal)$/.test(name))
    return /^(?:app)?version:/i.test(after);
  if (name === 'pom.xml') {
    const isNested = above.some((text) => /<(?:dependencies|build|profiles)>/.test(text));
    const isInParent = above.findLast((text) => /<\/?parent>/.test(text))?.includes('<parent>');
    return /<(?:version|revision)>/.test(after) && !isNested && !isInParent;
  }
  if (/\.(?:[cf]sproj|props)$/.test(name))
    return /<Version(?:Prefix)?>/.test(after) && !above.at(-1)?.includes('<PackageReference');
  if (name === 'CMakeLists.txt') return /^project ?\(/i.test(after);
  return VERSION_FILE.test(name) && ASSIGNS_VERSION.test(after);
}

/** A constant in any file counts once the changelog shows that its old value was a release, and its new one is. */
function followsChangelog(
  { after, bumps }: VersionEdit,
  headings: { old: string[]; added: string[] },
): boolean {
  const isNext = ({ from, to }: Bump): boolean => headings.old.includes(from) && headings.added.includes(to);
  return /version/i.test(after) && bumps.every(isNext);
}

function versionsInHeadings(lines: string[]): string[] {
  return lines.flatMap((text) => (/^(?:#|v?\d)/.test(text) && VERSION.exec(text.slice(0, 200))?.[1]) || []);
}

function withoutNotes(changes: Change[], isDocumentation: (path: string) => boolean): Change[] {
  const isNote = (path: string): boolean =>
    isDocumentation(path) || CHANGELOG.test(baseName(path)) || PENDING_NOTES.test(path);
  return changes.filter(({ path, previousPath = path }) => !isNote(path) || !isNote(previousPath));
}

/** The files that `isRelease` needs. None if the diff already shows that it is no release. */
export function releaseFiles(changes: Change[], isDocumentation: (path: string) => boolean): string[] {
  const rest = withoutNotes(changes, isDocumentation);
  if (rest.length === 0 || !versionEdits(rest)) return [];
  return changes.flatMap((change) =>
    CHANGELOG.test(baseName(change.path)) || (rest.includes(change) && !isLockFile(change.path))
      ? change.path
      : [],
  );
}

/** Whether it gives the project's own packages new versions, and otherwise changes only documentation. */
export function isRelease(
  changes: Change[],
  isDocumentation: (path: string) => boolean,
  files: ReadonlyMap<string, FileContent>,
): boolean {
  const lines = new Map<string, string[]>();
  for (const [path, content] of files)
    if (content.kind === 'text') lines.set(path, content.text.split(/\r?\n/));
  const linesOf = (path: string): string[] => lines.get(path) ?? [];
  const logs = changes.filter(({ path }) => CHANGELOG.test(baseName(path)));
  const added = versionsInHeadings(logs.flatMap((log) => log.added ?? []).map(({ text }) => text));
  const old = versionsInHeadings(logs.flatMap(({ path }) => linesOf(path))).filter(
    (version) => !added.includes(version),
  );

  const edits = versionEdits(withoutNotes(changes, isDocumentation)) ?? [];
  const released = edits
    .filter((edit) => lines.has(edit.path))
    .filter((edit) => declaresVersion(edit, linesOf(edit.path)) || followsChangelog(edit, { old, added }))
    .flatMap(({ path, bumps }) => bumps.map((bump) => ({ ...bump, name: packageName(linesOf(path)) })));
  // A sibling package may have asked for an older version than the last.
  const isReleased = ({ from, to }: Bump, text: string): boolean =>
    released.some(
      (own) => own.to === to && (own.from === from || text.split(/["'\s=:]+/).includes(own.name ?? '\n')),
    );
  return (
    released.length > 0 && edits.every(({ after, bumps }) => bumps.every((bump) => isReleased(bump, after)))
  );
}

function packageName(lines: string[]): string | undefined {
  return lines.map((text) => /^\s{0,4}"?name"? ?[:=] ?"([^"]+)"/.exec(text)?.[1]).find(Boolean);
}

const MANIFEST =
  /(?:^|\/)(?:(?:package|composer|deno)\.json|[\w.-]+\.(?:toml|gradle|gradle\.kts|gemspec|[cf]sproj)|(?:requirements|constraints)[\w.-]*\.(?:txt|in)|go\.mod|Gemfile|pom\.xml|Dockerfile|\.pre-commit-config\.yaml|\.github\/workflows\/[^/]+)$/;

/** A lock file, or a manifest in which only versions are replaced. */
export function isDependencyUpdate(change: Change): boolean {
  return (
    pathsOf(change).every(isLockFile) || (MANIFEST.test(change.path) && versionEdits([change]) !== undefined)
  );
}
