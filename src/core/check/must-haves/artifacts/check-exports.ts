import { code as inline, type Phrase, say } from '../../../../lib/markdown/build.ts';
import { resolveImport } from '../../../../lib/source/resolve.ts';
import type { Source } from '../../../../lib/source/types.ts';
import type { Code } from '../code/code.ts';
import { type Declared, declaredIn } from '../code/declarations.ts';
import { differs, lineIn } from '../code/differs.ts';
import { importsOf, withoutImports } from '../code/imports.ts';
import { hasMost, isAlike, namesIn, wholeWord, wordsOf } from '../code/names.ts';
import { neighboursOf, uses } from '../code/wiring.ts';
import { fault, quote } from '../shared/outcome.ts';
import type { Fault, FileArtifact } from '../shared/types.ts';

/** `declared` is empty where the declaration was not seen. */
type Answer = { declared: Declared[] } | 'no' | 'unknown';

const MAX_MODULES_FOLLOWED = 200;
const YES: Answer = { declared: [] };
const ROUTE = /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)\b\s*(\S*)/;
/** A plan may ask for a file that is not filled in yet, or that others fill in. */
const MEANT_EMPTY =
  /\b(?:stub|placeholder|skeleton|scaffold|no-?op|abstract|interface|base class|protocol|RED\b)/i;

function declarationsNamed(source: Source, name: string): Declared[] {
  const [last, owner] = name.split('.').reverse();
  return declaredIn(source).filter(
    (one) => one.name === last && (!owner || !one.owner || one.owner === owner),
  );
}

function isExported(source: Source, name: string, code: Code, seen: Set<string>): Answer {
  const visit = `${source.path} ${name}`;
  if (seen.has(visit)) return 'no';
  const found = source.structure?.exports;
  if (!found || seen.add(visit).size > MAX_MODULES_FOLLOWED) return 'unknown';
  const follow = (module: string, there: string): Answer | undefined => {
    // In Python, `from . import name` may pass on a module.
    const inner = source.language === 'python' ? module.replace(/(?<!\.)$/, '.') + there : undefined;
    if (inner && resolveImport(source.path, inner, code.index.paths).length > 0) return YES;
    const [path] = resolveImport(source.path, module, code.index.paths);
    if (path === undefined) return undefined;
    const next = code.source(path);
    return next ? isExported(next, there, code, seen) : 'unknown';
  };
  if (found.names.has(name)) {
    const origin = found.origins.get(name);
    if (!origin) return { declared: declarationsNamed(source, found.locals.get(name) ?? name) };
    const theirs = follow(origin.module, origin.name) ?? 'no';
    return typeof theirs === 'object' || (theirs === 'no' && origin.module.startsWith('.')) ? theirs : YES;
  }
  if (name === 'default') return 'no';
  let answer: Answer = found.wildcards.length > MAX_MODULES_FOLLOWED ? 'unknown' : 'no';
  for (const module of found.wildcards.slice(0, MAX_MODULES_FOLLOWED)) {
    const theirs = follow(module, name) ?? (module.startsWith('.') ? 'no' : 'unknown');
    if (typeof theirs === 'object') return theirs;
    if (theirs === 'unknown') answer = theirs;
  }
  return answer;
}

/** For a language whose exports we cannot read: the name is in the code, and not first declared private. */
function isNamedInCode(source: Source, name: string): Answer {
  const text = withoutImports(source.code, importsOf(source));
  const at = text.search(wholeWord(name.slice(name.lastIndexOf('.') + 1)));
  const isNamed = at >= 0 && !/\bprivate\b[^\n;{}(=]*$/.test(text.slice(Math.max(0, at - 100), at));
  return isNamed ? { declared: declarationsNamed(source, name) } : 'no';
}

/** The name in `parse(text)`, `class Cart`, `Cart::total` or `Page (default)`. */
function nameOf(written: string): string {
  const bare = written.replace(
    /^(?:(?:export|default|pub|async|class|type|interface|struct|enum|trait|const|def|fn|func|function|fun)\s+)+/,
    '',
  );
  return (
    /^[\p{L}\d_$]+(?:\.[\p{L}\d_$]+)*(?:\?(?!\S))?/u.exec(
      bare.replace(/::|#|->/g, '.').replace(/^\(\w* ?\*?(\w+)\)[ .]/, '$1.'),
    )?.[0] ?? written
  );
}

export function isMeantEmpty({ description }: FileArtifact): boolean {
  return MEANT_EMPTY.test(description ?? '');
}

/** Overloads and prototypes have no body of their own, so one written body is enough. */
function isStub(declared: Declared[]): boolean {
  const bodies = declared.filter(({ body }) => body !== 'abstract');
  return (
    bodies.length > 0 &&
    bodies.every(
      ({ body, kind, owner }) =>
        body === 'unimplemented' || (body === 'empty' && kind === 'function' && owner === undefined),
    )
  );
}

/** What stands in the file for a name that it does not export. */
function foundInstead(
  source: Source,
  written: string,
  { exports }: FileArtifact,
  code: Code,
): Phrase | undefined {
  if (!code.isWorkedOn(source)) return undefined;
  const lines = code.newLines(source);
  const [, method, url = ''] = ROUTE.exec(written) ?? [];
  const name = nameOf(written);
  const last = name.slice(name.lastIndexOf('.') + 1);
  if (method || !/^[\w$.:#]+(?:\(.*)?$/.test(written)) {
    // A route, a command or a description. A router is often mounted under the start of the path.
    const end = url.split('/').findLast((part) => /^[\w-]+$/.test(part)) ?? '';
    const parts = wordsOf(method ? method : namesIn(written.replace(/\(.*/, '')).join(' '));
    const line = lines.find(({ words }) => hasMost(parts, (part) => words.has(part)));
    if (line && `${source.path} ${source.uncommented}`.includes(end)) return lineIn(source.path, line);
    if (method) return undefined;
  }
  const own = declarationsNamed(source, last);
  if (own.length > 0) {
    const isReachable = own.some((one) => one.isExported) || uses(source, last);
    return isReachable && !isStub(own)
      ? say`it declares that name${own[0]?.owner ? say` in ${quote(own[0].owner)}` : []}`
      : undefined;
  }
  const word = wholeWord(last).source;
  const defines = new RegExp(
    `["'\`]${word}["'\`]|^(?:async )?${word}(?:,|\\??:|\\(.*\\{$)|(?:function|def|const|\\.) ?${word} ?(?:=|\\(.*[{:]$)`,
  );
  const member = lines.find(({ text }) => defines.test(text));
  if (member) return lineIn(source.path, member);
  const planned = new Set(exports.map(nameOf));
  const renamed = declaredIn(source).find(
    (one) =>
      one.isExported &&
      !planned.has(one.name) &&
      !isStub([one]) &&
      isAlike(last, one.name) &&
      lines.some(({ text }) => text.includes(one.name)),
  );
  if (renamed) return say`it exports ${quote(renamed.name)}`;
  if (name === 'default') return source.structure?.exports.names.size ? say`it has named exports` : undefined;
  const changed = code.changedWith([[last]]);
  const holder = [...code.sources(changed), ...neighboursOf(source, code, [])].find((other) => {
    const theirs = declarationsNamed(other, last).filter((one) => one.isExported);
    return theirs.length > 0 && !isStub(theirs);
  });
  return holder && say`${quote(holder.path)} does`;
}

export function exportFault(
  sources: Source[],
  artifact: FileArtifact,
  written: string,
  code: Code,
): Fault | undefined {
  const { path } = artifact;
  const name = ROUTE.exec(written)?.[2] && !/\/route\.|\+server\./.test(path) ? written : nameOf(written);
  const answers = sources.map((source) =>
    source.structure ? isExported(source, name, code, new Set()) : isNamedInCode(source, name),
  );
  const more = { detail: name };
  const found = answers.filter((answer) => typeof answer === 'object');
  if (found.some(({ declared }) => !isStub(declared) || isMeantEmpty(artifact))) return undefined;
  if (found.length > 0)
    return fault(
      'export-stub',
      say`${quote(written)} of ${quote(path)} is a stub.`,
      say`Write its body. It does nothing, or only says that it is not implemented.`,
      more,
    );

  const lacks = say`${quote(path)} does not export ${quote(written)}`;
  for (const source of sources) {
    const instead = foundInstead(source, written, artifact, code);
    if (instead)
      return differs(
        'export-missing',
        say`${lacks}, but ${instead}.`,
        say`If that is what the plan meant, correct its ${inline('exports')}.`,
        name,
      );
  }
  if (!answers.includes('unknown'))
    return fault('export-missing', say`${lacks}.`, say`Export it under that name.`, more);
  return fault(
    'export-unknown',
    say`${quote(path)} could export ${quote(written)} only through a wildcard that could not be followed.`,
    say`Export it by name, or list the file that defines it as an artifact.`,
    { ...more, isUnevaluated: true },
  );
}
