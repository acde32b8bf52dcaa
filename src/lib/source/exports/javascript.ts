import type { Source } from '../source.ts';
import { readCommonJs } from './commonjs.ts';
import { isName, isString, Tokens, unquoted } from './tokens.ts';
import { type Exports, noExports } from './types.ts';

const MODIFIER = /^(?:declare|abstract|async)$/;
const DECLARATION = /^(?:function|class|interface|type|enum|namespace|module|import)$/;
const STATEMENT = /^(?:export|import|const|let|var|;)$/;
const AFTER_DECLARATOR = /^(?:[=:,;]|)$/;

function addPattern(tokens: Tokens, start: number, names: Set<string>): void {
  const pending = [start];
  for (const index of pending) {
    const token = tokens.at(index);
    if (isName(token)) names.add(token);
    if (token !== '{' && token !== '[') continue;
    for (const [first = 0, second = -1] of tokens.entries(index)) {
      if (tokens.at(first) === '...') pending.push(first + 1);
      else pending.push(tokens.at(second) === ':' ? second + 1 : first);
    }
  }
}

function addDeclarators(tokens: Tokens, start: number, names: Set<string>): void {
  addPattern(tokens, start, names);
  // The comma in `Map<K, V>` starts no declarator.
  let angles = 0;
  for (let index = tokens.after(start); index < tokens.all.length; index = tokens.after(index)) {
    const token = tokens.at(index);
    const previous = tokens.at(index - 1);
    if (STATEMENT.test(token) && previous !== 'as' && previous !== '.') return;
    if (token === 'export') return;
    if (tokens.startsLine(index) && isName(token) && /[\w$)\]}'"`]$/.test(previous)) return;
    if (token === '<') angles++;
    else if (token === '>') angles = Math.max(0, angles - 1);
    else if (token === ',' && angles === 0 && AFTER_DECLARATOR.test(tokens.at(tokens.after(index + 1))))
      addPattern(tokens, index + 1, names);
  }
}

function addList(
  tokens: Tokens,
  opener: number,
  found: Exports,
  isDeclared: (name: string) => boolean,
): void {
  const next = tokens.after(opener);
  const module = tokens.at(next) === 'from' ? unquoted(tokens.at(next + 1)) : undefined;
  for (const entry of tokens.entries(opener)) {
    const words = entry.map((index) => unquoted(tokens.at(index)));
    const exported = words.at(-1) ?? '';
    const name = words.at(-2) === 'as' ? (words.at(-3) ?? '') : exported;
    if (module !== undefined) found.origins.set(exported, { module, name });
    if (module !== undefined || isDeclared(name)) found.names.add(exported);
  }
}

function addDeclaration(tokens: Tokens, start: number, names: Set<string>): void {
  let index = start;
  while (MODIFIER.test(tokens.at(index))) index++;
  if (tokens.at(index) === 'const' && tokens.at(index + 1) === 'enum') index++;
  if (/^(?:const|let|var)$/.test(tokens.at(index))) addDeclarators(tokens, index + 1, names);
  else if (DECLARATION.test(tokens.at(index))) {
    const name = tokens.at(index + (tokens.at(index + 1) === '*' ? 2 : 1));
    if (isName(name) && name !== 'extends') names.add(name);
  }
}

/** A default export also answers to the name that it has in its file. */
function addDefault(tokens: Tokens, index: number, names: Set<string>): void {
  names.add('default');
  addDeclaration(tokens, index, names);
  const isAlone = /^;?$/.test(tokens.at(index + 1)) || tokens.startsLine(index + 1);
  if (isAlone && isName(tokens.at(index))) names.add(tokens.at(index));
}

export function javaScriptExports(source: Source): Exports {
  const tokens = new Tokens(source);
  const found = noExports();
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  for (const token of tokens.all) (seen.has(token) ? repeated : seen).add(token);

  for (const index of tokens.inside()) {
    if (tokens.at(index) !== 'export' || tokens.at(index - 1) === '.') continue;
    const isTypeOnly = tokens.at(index + 1) === 'type' && !isName(tokens.at(index + 2));
    const next = index + (isTypeOnly ? 2 : 1);
    const token = tokens.at(next);
    if (token === '{') addList(tokens, next, found, (name) => repeated.has(name));
    else if (token === 'default' || token === '=') addDefault(tokens, next + 1, found.names);
    else if (token !== '*') addDeclaration(tokens, next, found.names);
    else if (tokens.at(next + 1) === 'as') found.names.add(unquoted(tokens.at(next + 2)));
    else if (isString(tokens.at(next + 2))) found.wildcards.push(unquoted(tokens.at(next + 2)));
  }
  readCommonJs(tokens, found);
  return found;
}
