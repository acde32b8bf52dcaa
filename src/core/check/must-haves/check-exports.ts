import { say } from '../../../lib/markdown/build.ts';
import { resolveImport } from '../../../lib/source/resolve.ts';
import type { Source } from '../../../lib/source/types.ts';
import { fault, quote } from './shared/outcome.ts';
import type { Fault } from './shared/types.ts';
import type { Workspace } from './shared/workspace.ts';

type Answer = 'yes' | 'no' | 'unknown';

const MAX_MODULES_FOLLOWED = 200;

function isExported(source: Source, name: string, workspace: Workspace, seen: Set<string>): Answer {
  const visit = `${source.path} ${name}`;
  if (seen.has(visit)) return 'no';
  const found = workspace.exportsOf(source);
  if (!found || seen.add(visit).size > MAX_MODULES_FOLLOWED) return 'unknown';
  const follow = (module: string, there: string): Answer | undefined => {
    // In Python, `from . import name` may pass on a module.
    const inner = source.language === 'python' ? module.replace(/(?<!\.)$/, '.') + there : undefined;
    if (inner && resolveImport(source.path, inner, workspace.files.paths).length > 0) return 'yes';
    const [path] = resolveImport(source.path, module, workspace.files.paths);
    if (path === undefined) return undefined;
    const next = workspace.source(path);
    return next ? isExported(next, there, workspace, seen) : 'unknown';
  };
  if (found.names.has(name)) {
    const origin = found.origins.get(name);
    if (!origin?.module.startsWith('.')) return 'yes';
    return (follow(origin.module, origin.name) ?? 'no') === 'no' ? 'no' : 'yes';
  }
  if (name === 'default') return 'no';
  let answer: Answer = found.wildcards.length > MAX_MODULES_FOLLOWED ? 'unknown' : 'no';
  for (const module of found.wildcards.slice(0, MAX_MODULES_FOLLOWED)) {
    const theirs = follow(module, name) ?? (module.startsWith('.') ? 'no' : 'unknown');
    if (theirs === 'yes') return theirs;
    if (theirs === 'unknown') answer = theirs;
  }
  return answer;
}

export function wholeWord(word: string): RegExp {
  return new RegExp(`(?<![\\w$])${word.replace(/[^\w\s]/g, '\\$&')}(?![\\w$])`);
}

/** For a language whose exports we cannot read: the name is in the code, and not first declared private. */
function isNamedInCode({ code }: Source, name: string): boolean {
  const at = code.search(wholeWord(name.slice(name.lastIndexOf('.') + 1)));
  return at >= 0 && !/\bprivate\b[^\n;{}(=]*$/.test(code.slice(Math.max(0, at - 100), at));
}

export function exportFault(
  sources: Source[],
  path: string,
  written: string,
  workspace: Workspace,
): Fault | undefined {
  const name = written.replace(/\(\)$|!$/, '').replaceAll('::', '.');
  const answers = sources.map((source): Answer => {
    if (workspace.exportsOf(source)) return isExported(source, name, workspace, new Set());
    return isNamedInCode(source, name) ? 'yes' : 'no';
  });
  if (answers.includes('yes')) return undefined;
  const more = { detail: name };
  if (!answers.includes('unknown'))
    return fault(
      'export-missing',
      say`${quote(path)} does not export ${quote(written)}.`,
      say`Export it under that name.`,
      more,
    );
  return fault(
    'export-unknown',
    say`${quote(path)} could export ${quote(written)} only through a wildcard that could not be followed.`,
    say`Export it by name, or list the file that defines it as an artifact.`,
    { ...more, isUnevaluated: true },
  );
}
