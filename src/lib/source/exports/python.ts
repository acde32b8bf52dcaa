import { baseName } from '../languages.ts';
import { logicalLines } from '../positions.ts';
import type { Source } from '../source.ts';
import { type Exports, noExports } from './types.ts';

const NAME = /[\p{L}_][\p{L}\d_]*/gu;
const DEFINITION = /^(?:async\s+def|def|class|type)\s+([\p{L}_][\p{L}\d_]*)/u;
/** Blocks whose names an importer never sees. */
const HIDING_BLOCK = /^(?:async\s|def\s|class\s|if\s+(?:__name__\s*==|False\b|(?:typing\.)?TYPE_CHECKING))/;
const KEYWORD = /^(?:if|elif|else|try|except|finally|for|while|with|assert|lambda|del|raise)\b/;

function assignedNames(statement: string): string[] {
  if (KEYWORD.test(statement)) return [];
  const names: string[] = [];
  for (const side of statement.split('=').slice(0, -1)) {
    const [target = ''] = side.split(':');
    if (!/^\s*[([]?[\p{L}\d_,*]/u.test(target) || /[^\p{L}\d_\s,*)\]]/u.test(target.trim().slice(1))) break;
    for (const name of target.match(NAME) ?? []) names.push(name);
    if (side.includes(':')) break;
  }
  return names;
}

export function pythonExports({ code, uncommented, path }: Source): Exports {
  const found = noExports();
  const imported = new Set<string>();
  const isPackage = baseName(path).startsWith('__init__.');
  let listed: Set<string> | undefined;
  let hiddenBelow = Number.POSITIVE_INFINITY;
  for (const { text, indent, start, end } of logicalLines(code)) {
    if (indent > hiddenBelow) continue;
    hiddenBelow = HIDING_BLOCK.test(text) ? indent : Number.POSITIVE_INFINITY;
    const defined = DEFINITION.exec(text)?.[1];
    const importing = /^(?:from\s+(\S+)\s+)?import\b/.exec(text);
    if (defined) found.names.add(defined);
    else if (/^__all__\b/.test(text)) {
      if (!listed || /^__all__\s*[:=]/.test(text)) listed = new Set();
      for (const [, name = ''] of uncommented.slice(start, end).matchAll(/["']([^"'\s]+)["']/g))
        listed.add(name);
    } else if (importing) {
      for (const entry of text.slice(importing[0].length).split(',')) {
        const words: string[] = entry.match(NAME) ?? [];
        const name = words.at(-1);
        // Only a package, or the `x as x` idiom, imports a name in order to pass it on.
        const isPassedOn = (isPackage && importing[1]) || (words.length === 3 && words[0] === name);
        if (name) (isPassedOn ? found.names : imported).add(name);
        else if (entry.includes('*')) found.wildcards.push(importing[1] ?? '');
      }
    } else for (const name of assignedNames(text)) found.names.add(name);
  }
  if (!listed) {
    const isPublic = (name: string): boolean => !name.startsWith('_') || /^__\w+__$/.test(name);
    return { ...found, names: new Set([...found.names].filter(isPublic)) };
  }
  const isOpenEnded = found.wildcards.length > 0 || found.names.has('__getattr__');
  const exists = (name: string): boolean => isOpenEnded || found.names.has(name) || imported.has(name);
  return { ...noExports(), names: new Set([...listed].filter(exists)) };
}
