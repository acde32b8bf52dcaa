import { build } from 'esbuild';
import { licences, REQUIRE_SHIM } from './bundling.ts';

/** The Action's files by path, as they should be committed. */
export async function bundleAction(): Promise<Map<string, string>> {
  const { outputFiles, metafile } = await build({
    entryPoints: ['action/main.ts'],
    bundle: true,
    minify: true,
    lineLimit: 500,
    legalComments: 'none',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    banner: {
      js: `// Generated from Signalbox's source. The licences are in licenses.txt.\n${REQUIRE_SHIM}`,
    },
    metafile: true,
    write: false,
  });
  return new Map([
    ['action/dist/index.mjs', outputFiles.map(({ text }) => text).join('')],
    ['action/dist/licenses.txt', await licences(metafile)],
  ]);
}
