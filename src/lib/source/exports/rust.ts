import type { Source } from '../source.ts';
import { isName, Tokens } from './tokens.ts';
import { type Exports, noExports } from './types.ts';

const ITEM = /^(?:fn|struct|enum|union|trait|type|const|static|mod|crate)$/;
const QUALIFIER = /^(?:async|unsafe|extern|auto|mut|")$/;

function addUse(tokens: Tokens, start: number, found: Exports): void {
  for (let index = start; !/^(?:;|pub|)$/.test(tokens.at(index)); index++) {
    const token = tokens.at(index);
    if (token === '*') found.wildcards.push(tokens.at(index - 2));
    else if (isName(token) && /^[,;}]$/.test(tokens.at(index + 1)))
      found.names.add(token === 'self' ? tokens.at(index - 3) : token);
  }
}

/** Where the name of the item after `pub` is. */
function nameIndex(tokens: Tokens, start: number): number | undefined {
  let index = start;
  while (QUALIFIER.test(tokens.at(index)) || ITEM.test(tokens.at(index))) index++;
  if (tokens.at(index) === 'r' && tokens.at(index + 1) === '#') index += 2;
  return index > start && isName(tokens.at(index)) ? index : undefined;
}

export function rustExports(source: Source): Exports {
  const tokens = new Tokens(source);
  const found = noExports();
  const scopes = [{ opener: -1, owner: '' }];
  for (const { opener, owner } of scopes) {
    let implemented: string | undefined;
    let [angles, isMacroExported, isPastType] = [0, false, false];
    for (const index of tokens.inside(opener)) {
      const token = tokens.at(index);
      if (token === 'impl' && /^[;{}\]]?$/.test(tokens.at(index - 1)))
        [implemented, angles, isPastType] = ['', 0, false];
      else if (implemented !== undefined) {
        if (token === '{') {
          scopes.push({ opener: index, owner: implemented });
          implemented = undefined;
        } else if (token === 'where') isPastType = true;
        else if (token === '<') angles++;
        else if (token === '>' && tokens.at(index - 1) !== '-') angles--;
        else if (angles === 0 && !isPastType && isName(token)) implemented = token;
      } else if (token === '[' && tokens.at(index + 1) === 'macro_export') isMacroExported = true;
      else if (token === 'macro_rules' && isMacroExported) {
        found.names.add(tokens.at(index + 2));
        isMacroExported = false;
      } else if (token === 'pub' && tokens.at(index + 1) === 'use') addUse(tokens, index + 2, found);
      else if (token === 'pub') {
        const at = nameIndex(tokens, index + 1);
        if (at === undefined) continue;
        const name = tokens.at(at);
        found.names.add(name);
        if (owner) found.names.add(`${owner}.${name}`);
        if (tokens.at(at - 1) === 'mod' && tokens.at(at + 1) === '{')
          scopes.push({ opener: at + 1, owner: name });
      }
    }
  }
  return found;
}
