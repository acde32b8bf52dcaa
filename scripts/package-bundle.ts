import { chmod, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { licences, literal, plainFields } from './bundling.ts';

/** What everyday commands load. Finding and compiling these file by file took longer than most commands do. */
const BUNDLED = [
  '@octokit/graphql',
  '@octokit/rest',
  'commander',
  'fastest-levenshtein',
  'lru-cache',
  'markdown-it',
  'picocolors',
  'picomatch',
  'remark-gfm',
  'remark-stringify',
  'string-width',
  'tinyqueue',
  'unified',
  'yaml',
  'zod',
];

/** The bundled CommonJS packages require Node's own modules and no others. */
const REQUIRE_BUILT_IN = 'const require = (name) => process.getBuiltinModule(name);';

/** These modules export plain data that takes much code to work out, so the bundle gets the data alone. */
const PRECOMPUTED = [
  'config/empty-file.ts',
  'check/catalog.ts',
  'report/metrics/catalog.ts',
  'slash-commands/catalog.ts',
].map((path) => resolve('src/core', path));

const quickStart: Plugin = {
  name: 'quick-start',
  setup(bundler) {
    bundler.onLoad({ filter: /src[/\\]core[/\\]/ }, async ({ path }) => {
      if (!PRECOMPUTED.includes(path)) return undefined;
      const values = Object.entries(await import(pathToFileURL(path).href));
      return {
        contents: values.map(([name, value]) => `export const ${name} = ${literal(value)};`).join('\n'),
      };
    });
    // Commander needs it only for subcommands that are programs of their own, and there are none.
    bundler.onLoad({ filter: /commander[/\\]lib[/\\]command\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace("require('node:child_process')", 'undefined'),
    }));
    // Making a segmenter loads ICU's tables, and most text is measured without one.
    bundler.onLoad({ filter: /string-width[/\\]index\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(
        'const segmenter = new Intl.Segmenter();',
        'let made; const segmenter = { segment: (text) => (made ??= new Intl.Segmenter()).segment(text) };',
      ),
    }));
    // Importing `node:process` reads all its properties, which opens standard input and loads much else.
    bundler.onLoad({ filter: /vfile[/\\]lib[/\\]minproc\.js$/ }, () => ({
      contents: 'export const minproc = process;',
    }));
  },
};

/** Writes the command and the library. Each subcommand is a chunk of its own, loaded when it runs. */
export async function bundlePackage(outdir: string, moreEntries: Record<string, string> = {}): Promise<void> {
  const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'));
  const { metafile } = await build({
    entryPoints: {
      signalbox: 'src/entry/cli/main.ts',
      library: 'src/entry/library/index.ts',
      ...moreEntries,
    },
    outdir,
    bundle: true,
    splitting: true,
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Names stay, so that a stack trace in a bug report can be read.
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    banner: { js: REQUIRE_BUILT_IN },
    plugins: [plainFields, quickStart],
    metafile: true,
  });
  await writeFile(join(outdir, 'licenses.txt'), await licences(metafile));
  await chmod(join(outdir, 'signalbox.js'), 0o755);
}
