import { isName, isString, type Tokens, unquoted } from './tokens.ts';
import type { Exports } from './types.ts';

function requiredModule(tokens: Tokens, index: number): string | undefined {
  const isWhole = tokens.at(index) === 'require' && tokens.at(tokens.after(index + 1)) !== '.';
  return isWhole && isString(tokens.at(index + 2)) ? unquoted(tokens.at(index + 2)) : undefined;
}

function addObject(tokens: Tokens, opener: number, found: Exports): void {
  for (const entry of tokens.entries(opener)) {
    const [first = 0] = entry;
    if (tokens.at(first) === '...') {
      found.wildcards.push(requiredModule(tokens, first + 1) ?? '');
      continue;
    }
    // The key comes after any `async`, `get` or `*`.
    const key = tokens.at(entry.find((index) => /^[:(,}]$/.test(tokens.at(index + 1))) ?? -1);
    if (isName(key) || isString(key)) found.names.add(unquoted(key));
  }
}

function addValue(tokens: Tokens, start: number, found: Exports): void {
  const isFrozen = tokens.at(start) === 'Object' && tokens.at(start + 2) === 'freeze';
  const index = start + (isFrozen ? 4 : tokens.at(start) === 'async' ? 1 : 0);
  const token = tokens.at(index);
  const module = requiredModule(tokens, index);
  found.names.add('default');
  if (token === '{') addObject(tokens, index, found);
  else if (module !== undefined) found.wildcards.push(module);
  else if (token === 'function' || token === 'class') {
    if (isName(tokens.at(index + 1))) found.names.add(tokens.at(index + 1));
  } else if (isName(token) && (/^;?$/.test(tokens.at(index + 1)) || tokens.startsLine(index + 1)))
    found.names.add(token);
}

/** `const api = { … }; module.exports = api` and `api.name = …` export through a local name. */
function addThroughLocal(tokens: Tokens, local: string, found: Exports): void {
  for (const index of tokens.inside()) {
    if (tokens.at(index) !== local || tokens.at(index - 1) === '.') continue;
    if (tokens.at(index + 1) === '=' && tokens.at(index + 2) === '{') addObject(tokens, index + 2, found);
    if (tokens.at(index + 1) === '.' && tokens.at(index + 3) === '=') found.names.add(tokens.at(index + 2));
  }
}

export function readCommonJs(tokens: Tokens, found: Exports): void {
  let local: string | undefined;
  let objectEnd = 0;
  for (const [index, token] of tokens.all.entries()) {
    if (token !== 'exports' || index < objectEnd) continue;
    const isMember = tokens.at(index - 1) === '.';
    if (isMember && tokens.at(index - 2) !== 'module') continue;
    const [next, name] = [tokens.at(index + 1), tokens.at(index + 2)];
    const caller = tokens.at(index - (isMember ? 4 : 2));
    if (next === '.' && tokens.at(index + 3) === '=') found.names.add(name);
    else if (next === '[' && isString(name) && tokens.at(index + 4) === '=') found.names.add(unquoted(name));
    else if (next === ',' && caller === 'defineProperty' && isString(name)) found.names.add(unquoted(name));
    else if ((next === '=' && isMember) || (next === ',' && caller === 'assign')) {
      addValue(tokens, index + (name === 'exports' ? 4 : 2), found);
      objectEnd = name === '{' ? tokens.after(index + 2) : 0;
      if (isName(name)) local = name;
    }
  }
  if (local) addThroughLocal(tokens, local, found);
}
