import { code, say } from '../../../lib/markdown/build.ts';
import { baseName, folderOf, isScript, withoutExtension } from '../../../lib/source/languages.ts';
import { resolveImport } from '../../../lib/source/resolve.ts';
import type { Source } from '../../../lib/source/types.ts';
import { wholeWord } from './check-exports.ts';
import { MAX_CANDIDATES } from './shared/limits.ts';
import { failed, fault, passed, quote, unreadFile } from './shared/outcome.ts';
import { filesAtEnd } from './shared/paths.ts';
import { compilePattern } from './shared/patterns.ts';
import type { CodeLink, Outcome } from './shared/types.ts';
import type { Workspace } from './shared/workspace.ts';

const IMPORTED = /\b(?:from|import|require)[ (\n]{0,20}["'`]([^"'`\n]{1,300})["'`]/g;
const IMPORT =
  /^[ \t]{0,40}(?:pub )?(?:import|from|use|using|mod|require\w*|#include|@import|@use|source)\b(?:[^\n({]{0,300}[({][^)}]{0,1000}|[^\n]{0,300})/gm;

/** A file that stands for its folder, as every Go file does, goes by the folder's name. */
function moduleName(path: string): string {
  const isFolder = /(?:^|\/)(?:index|mod|__init__)\.\w+$|\.go$/.test(path);
  return isFolder ? folderOf(path).slice(0, -1) : withoutExtension(path);
}

function namesFile(source: Source, target: string, workspace: Workspace): boolean {
  const { uncommented } = source;
  const module = moduleName(target);
  const name = baseName(module);
  if (wholeWord(target).test(uncommented)) return true;
  if (!isScript(source.language) || !/\.(?:[cm]?[jt]sx?|vue|svelte)$/.test(target)) {
    const word = wholeWord(name);
    if (name && uncommented.match(IMPORT)?.some((statement) => word.test(statement))) return true;
    return wholeWord(baseName(target)).test(uncommented);
  }
  return [...new Set(Array.from(uncommented.matchAll(IMPORTED), (match) => match[1] ?? ''))].some(
    (specifier) => {
      if (specifier.startsWith('.'))
        return resolveImport(source.path, specifier, workspace.files.paths).includes(target);
      // An alias such as `@/lib/db` keeps the end of the path.
      const tail = specifier.replace(/^[@~#$]\/?/, '').replace(/(?:\/index)?(?:\.[cm]?[jt]sx?|\.vue)?$/, '');
      return (tail !== specifier || tail.includes('/')) && `/${module}`.endsWith(`/${tail}`);
    },
  );
}

export function checkCodeLink({ from, to, pattern }: CodeLink, workspace: Workspace): Outcome {
  const origins = filesAtEnd(from, workspace.index) ?? [];
  const targets = filesAtEnd(to, workspace.index);
  const compiled = pattern === undefined ? undefined : compilePattern(pattern);
  if (compiled && 'code' in compiled) return failed(compiled);
  if (origins.length === 0) return failed(workspace.missing('link-file-missing', from));
  if (targets?.length === 0) return failed(workspace.missing('link-file-missing', to));

  const sources = origins.slice(0, MAX_CANDIDATES).flatMap((path) => workspace.source(path) ?? []);
  const answers = sources.map((source) => {
    if (compiled) return workspace.patterns.matches(compiled, source.uncommented);
    if (!targets)
      return wholeWord(to.replace(/^(?:GET|POST|PUT|PATCH|DELETE) /, '')).test(source.uncommented);
    return targets.slice(0, MAX_CANDIDATES).some((target) => namesFile(source, target, workspace));
  });
  const sought = quote(pattern ?? to);
  if (answers.includes(true)) {
    const caveat = targets ? [] : say` ${quote(to)} is not a file, and was not looked for.`;
    return passed(
      'verified',
      say`${quote(from)} ${compiled ? 'matches' : 'names'} ${sought} outside comments.${caveat}`,
    );
  }
  if (sources.length < origins.length) return failed(unreadFile(from));
  if (answers.includes(undefined)) {
    const message = say`Matching ${sought} in ${quote(from)} would take too long.`;
    return failed(fault('pattern-too-costly', message, say`Use a shorter pattern.`, { isUnevaluated: true }));
  }
  const message = say`${quote(from)} does not ${compiled ? 'match' : 'name'} ${sought} outside comments.`;
  const suggestion = compiled
    ? say`Connect the two in code.`
    : say`Import it, or give the link a ${code('pattern')} that shows the connection.`;
  return failed(fault('link-not-found', message, suggestion));
}
