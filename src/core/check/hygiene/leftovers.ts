import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { isScript, type Language } from '../../../lib/source/languages.ts';
import type { Source } from '../../../lib/source/types.ts';
import { readAsText } from '../../../lib/source/views.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { AddedLine, Change } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';

const MAX_SUSPECT_FILES = 100;
const MAX_FINDINGS_PER_FILE = 50;
/** Nobody writes a longer line by hand. */
const MINIFIED_LINE = 1000;

const NOT_WRITTEN_HERE =
  /(?:^|\/)(?:node_modules|vendor|vendored|third[_-]party|dist|generated|__generated__|__snapshots__|\.yarn)\/|(?:\.lockb?|-lock\.(?:json|yaml)|npm-shrinkwrap\.json|go\.sum|[.-]min\.(?:[cm]?js|css)|\.bundle\.js|\.(?:map|snap|patch|diff)|\.pb\.go|_pb2\.py|[._](?:generated|gen)\.\w+)$/;
const GENERATED_HEADER =
  /^\W{1,20}(?:.{0,80}@generated\b|.{0,80}generated\b.{0,120}do not (?:edit|modify))/im;
const SUSPECT =
  /debugger|breakpoint|set_trace|pdb|pry|binding\.irb|byebug|dbg!|Breakpoint|\.\s?only\b|\bf(?:it|describe|context)\b|focus|FIXME|^(?:<{7}|>{7})/;
const CONFLICT_MARKER = /^(?:<{7}|>{7})(?: |$)/;

const SCRIPT_DEBUGGER = /(?:^|[;{})]|\belse|\b(?:case [^:]{1,50}|default):)\s*debugger\s*(?:[;}]|$)/;
const SCRIPT_FOCUS =
  /(?<![\w$.])(?:it|test|describe|context|suite|specify|Deno\.test)(?:\.\w+){0,2}\.only\s*[.(`]|(?<![\w$.]|function )f(?:it|describe)(?:\.each\b|\s*\(\s*["'`])|^\s*fdescribe\(/;
const DEBUGGERS: Partial<Record<Language, RegExp>> = {
  python: /(?<![\w.]|def )breakpoint\(\)|\b(?:i?pdb|pudb)(?:["' )]{0,10})\.set_trace\(|^\s*import i?pdb\s*;/,
  ruby: /\bbinding\.(?:pry|irb|break|remote_pry)\b|(?:^|;)\s*(?:byebug|debugger)\s*(?:$|;|if\b|unless\b)/,
  rust: /\bdbg!\s*[([{]/,
  go: /\bruntime\.Breakpoint\(\)/,
};
const RUBY_FOCUS =
  /^\s*(?:RSpec\.)?(?:f(?:it|describe|context)[ (]+["'A-Z]|(?:it|describe|context)\b.*(?:, :focus\b|\bfocus: true))/;

const ADVICE = {
  debugger: [say`A debugger statement was added`, say`Remove it.`],
  'focused-test': [say`A focused test keeps the others from running`, say`Take the focus off it.`],
  'conflict-marker': [say`A conflict marker was added`, say`Resolve the conflict and remove its markers.`],
  fixme: [say`A FIXME was added`, say`Fix it now, or file an issue and refer to that instead.`],
} satisfies Record<string, [Phrase, Phrase]>;

type Leftover = keyof typeof ADVICE;

function isOurs(change: Change): boolean {
  return !change.isRemoved && !NOT_WRITTEN_HERE.test(change.path);
}

function suspectLines({ added = [] }: Change): AddedLine[] {
  return added.filter(({ text }) => text.length <= MINIFIED_LINE && SUSPECT.test(text));
}

/** The files whose contents `findLeftovers` needs in order to tell code from strings and comments. */
export function suspectFiles(changes: Change[]): string[] {
  return changes
    .filter((change) => isOurs(change) && suspectLines(change).length > 0)
    .slice(0, MAX_SUSPECT_FILES)
    .map((change) => change.path);
}

/** Gives one added line as parsed in its file, or by itself where the file is not to hand. */
function lineReader(path: string, file: Source | undefined): (added: AddedLine) => Source {
  const [texts, uncommented, codes] = [file?.text, file?.uncommented, file?.code].map((view) =>
    view?.split('\n'),
  );
  return ({ line, text: written }) => {
    const text = texts?.[line - 1];
    if (file && text !== undefined && text.trim() === written.trim())
      return { ...file, text, uncommented: uncommented?.[line - 1] ?? '', code: codes?.[line - 1] ?? '' };
    // A leading star is the inside of a block comment.
    return readAsText(path, written.trimEnd().replace(/^\s*\*(?=\s)/, '/*'));
  };
}

function isFixmeComment({ text, uncommented }: Source): boolean {
  return [...text.matchAll(/(?<![\w`'"])FIXME\b/g)].some(({ index }) => uncommented[index] === ' ');
}

function leftoverIn(line: Source): Leftover | undefined {
  const { language, text } = line;
  // Git writes its markers into strings and comments too. Only a fenced example is meant.
  if (CONFLICT_MARKER.test(text))
    return language === 'markdown' && !line.code.trim() ? undefined : 'conflict-marker';
  const hasScript = isScript(language);
  if ((hasScript ? SCRIPT_DEBUGGER : DEBUGGERS[language])?.test(line.code)) return 'debugger';
  if (hasScript ? SCRIPT_FOCUS.test(line.code) : language === 'ruby' && RUBY_FOCUS.test(line.code))
    return 'focused-test';
  return isFixmeComment(line) ? 'fixme' : undefined;
}

function fixmeOf(text: string): string {
  return text
    .slice(text.indexOf('FIXME'))
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** Each FIXME that was taken out, anywhere, excuses one that says the same. */
function movedFixmes(changes: Change[]): (text: string) => boolean {
  const removed = new Map<string, number>();
  for (const text of changes.flatMap((change) => change.removed)) {
    if (text.includes('FIXME')) removed.set(fixmeOf(text), (removed.get(fixmeOf(text)) ?? 0) + 1);
  }
  return (text) => {
    const left = removed.get(fixmeOf(text)) ?? 0;
    removed.set(fixmeOf(text), left - 1);
    return left > 0;
  };
}

function leftoversOf(
  change: Change,
  file: Source | undefined,
  wasMoved: (text: string) => boolean,
): Finding[] {
  const suspects = suspectLines(change);
  if (suspects.length === 0) return [];
  const top =
    file?.text ?? (change.added ?? []).flatMap(({ line, text }) => (line <= 5 ? text : [])).join('\n');
  if (GENERATED_HEADER.test(top.slice(0, 500))) return [];
  const read = lineReader(change.path, file);
  const seen = new Map<string, number>();
  const findings: Finding[] = [];
  let isInConflict = false;
  for (const added of suspects) {
    const kind = leftoverIn(read(added));
    if (!kind || (kind === 'fixme' && wasMoved(added.text))) continue;
    if (kind === 'conflict-marker') {
      const closesReported: boolean = isInConflict && added.text.startsWith('>');
      isInConflict = added.text.startsWith('<');
      if (closesReported) continue;
    }
    const excerpt = shorten(added.text, 80);
    const nth = (seen.get(excerpt) ?? 0) + 1;
    seen.set(excerpt, nth);
    const [what, suggestion] = ADVICE[kind];
    const subject = nth > 1 ? `${excerpt} (${nth})` : excerpt;
    const message = say`${what}: ${code(excerpt)}.`;
    findings.push({ code: kind, subject, message, suggestion, file: change.path, line: added.line });
    if (findings.length === MAX_FINDINGS_PER_FILE) break;
  }
  return findings;
}

export function findLeftovers(changes: Change[], sources: ReadonlyMap<string, Source>): Finding[] {
  const wasMoved = movedFixmes(changes);
  return changes.filter(isOurs).flatMap((change): Finding[] => {
    if (change.added) return leftoversOf(change, sources.get(change.path), wasMoved);
    return [
      {
        code: 'diff-too-large',
        subject: change.path,
        message: say`The diff of ${code(shorten(change.path, 120))} is too large to be searched for leftovers.`,
        suggestion: say`Run ${code('signalbox check')} in a checkout, or split the change.`,
        file: change.path,
        isAdvice: true,
        isUnevaluated: true,
      },
    ];
  });
}
