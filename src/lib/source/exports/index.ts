import { isScript } from '../languages.ts';
import type { Source } from '../source.ts';
import { goExports } from './go.ts';
import { javaScriptExports } from './javascript.ts';
import { pythonExports } from './python.ts';
import { rustExports } from './rust.ts';
import type { Exports } from './types.ts';

export type { Exports } from './types.ts';

/** Undefined for a language whose exports we cannot read. A method is also listed as `Type.method`. */
export function readExports(source: Source): Exports | undefined {
  if (isScript(source.language)) return javaScriptExports(source);
  if (source.language === 'python') return pythonExports(source);
  if (source.language === 'go') return goExports(source);
  return source.language === 'rust' ? rustExports(source) : undefined;
}
