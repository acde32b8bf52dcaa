import type { Source } from '../source.ts';
import { isName, Tokens } from './tokens.ts';
import { type Exports, noExports } from './types.ts';

export function goExports(source: Source): Exports {
  const tokens = new Tokens(source);
  const found = noExports();
  const add = (name: string, prefix = ''): void => {
    if (/^\p{Lu}/u.test(name)) found.names.add(prefix + name);
  };
  const addList = (first: number): void => {
    add(tokens.at(first));
    for (let index = first; tokens.at(index + 1) === ',' && isName(tokens.at(index + 2)); index += 2)
      add(tokens.at(index + 2));
  };
  const startsStatement = (index: number): boolean =>
    tokens.at(index - 1) === ';' || (tokens.startsLine(index) && !/^[,=+|&.*-]$/.test(tokens.at(index - 1)));

  for (const index of tokens.inside()) {
    const keyword = tokens.at(index);
    if (!/^(?:func|type|var|const)$/.test(keyword) || (index > 0 && !startsStatement(index))) continue;
    if (tokens.at(index + 1) !== '(') addList(index + 1);
    else if (keyword === 'func') {
      const receiver = tokens.inside(index + 1).findLast((inner) => isName(tokens.at(inner)));
      const method = tokens.at(tokens.after(index + 1));
      add(method);
      add(method, `${tokens.at(receiver ?? -1)}.`);
    } else {
      for (const inner of tokens.inside(index + 1))
        if (inner === index + 2 || startsStatement(inner)) addList(inner);
    }
  }
  return found;
}
