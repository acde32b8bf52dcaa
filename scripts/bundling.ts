import { readdir, readFile } from 'node:fs/promises';
import type { Metafile, Plugin } from 'esbuild';

/** Some dependencies are CommonJS and call `require` for Node's own modules. */
export const REQUIRE_SHIM =
  "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);";

/**
 * markdown-it is published with its class fields compiled to calls of one helper, which takes a quarter of its
 * time. This turns the calls back into assignments. Should a release write them otherwise, it changes nothing.
 */
export const plainFields: Plugin = {
  name: 'plain-fields',
  setup(bundler) {
    bundler.onLoad({ filter: /markdown-it\.mjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(
        /_defineProperty\(\s*this,\s*(?:\/\*(?:[^*]|\*(?!\/))*\*\/\s*)?"(\w+)",/g,
        'this.$1 = (',
      ),
    }));
  },
};

/** The licence of each package in a bundle. */
export async function licences({ outputs }: Metafile): Promise<string> {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.map((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? '.'));
  const texts = [...folders].sort().map(async (folder) => {
    const { name, license } = JSON.parse(await readFile(`${folder}/package.json`, 'utf8'));
    const file = (await readdir(folder)).sort().find((each) => /^licen[cs]e/i.test(each));
    const text = file ? await readFile(`${folder}/${file}`, 'utf8') : '';
    return `${name} (${license})\n\n${text.replaceAll('\r\n', '\n').trim()}\n`;
  });
  return (await Promise.all(texts)).join('\n---\n\n');
}

/** JavaScript source for plain data. Unlike JSON, it keeps maps and `undefined`. */
export function literal(value: unknown): string {
  if (value instanceof Map) return `new Map(${literal([...value])})`;
  if (Array.isArray(value)) return `[${value.map(literal).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  const fields = Object.entries(value).map(([name, each]) => `${JSON.stringify(name)}:${literal(each)}`);
  return `{${fields.join(',')}}`;
}
