import { readFile } from 'node:fs/promises';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { grammarFileName, RUNTIME } from '../src/adapters/source/grammar-files.ts';
import { GRAMMARS } from '../src/lib/source/grammars/index.ts';

const BUILDS = 'node_modules/@vscode/tree-sitter-wasm';

/** Compressing takes long and may differ between versions of Brotli, so a file that holds the right bytes stays. */
async function compressed(path: string, from: string): Promise<Buffer> {
  const wasm = await readFile(from);
  try {
    const present = await readFile(path);
    if (brotliDecompressSync(present).equals(wasm)) return present;
  } catch {
    // It is absent or damaged, and is made anew.
  }
  return brotliCompressSync(wasm, { params: { [constants.BROTLI_PARAM_LGWIN]: 24 } });
}

/** The files of grammars/ by path, as they should be committed. Its licenses.txt is kept by hand. */
export async function grammarFiles(): Promise<Map<string, Buffer>> {
  const origins: [string, string][] = [
    [RUNTIME, 'node_modules/web-tree-sitter/web-tree-sitter.wasm'],
    ...GRAMMARS.map(({ name }): [string, string] => [name, `${BUILDS}/wasm/tree-sitter-${name}.wasm`]),
  ];
  const files = new Map<string, Buffer>();
  for (const [name, from] of origins) {
    const path = `grammars/${grammarFileName(name)}`;
    files.set(path, await compressed(path, from));
  }
  return files;
}
