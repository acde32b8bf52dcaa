import { createHash } from 'node:crypto';
import { build } from 'esbuild';

const PAGE = 'src/web';

/**
 * The report page's script and style as a module of strings, with the hashes that its policy names.
 * So the page needs no file access and no loader, from source, in dist/ or in the Action.
 */
export async function pageAssets(): Promise<Map<string, string>> {
  const lines = [
    '// Generated from browser/ and styles/ by npm run generate.',
    await constant('SCRIPT', `${PAGE}/browser/main.ts`),
    await constant('STYLE', `${PAGE}/styles/page.css`),
  ];
  return new Map([[`${PAGE}/assets.generated.ts`, `${lines.join('\n')}\n`]]);
}

async function constant(name: string, entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: 'es2023',
    write: false,
  });
  const text = outputFiles.map((file) => file.text).join('');
  const hash = `sha256-${createHash('sha256').update(text).digest('base64')}`;
  return `export const ${name} = ${JSON.stringify({ hash, text })};`;
}
