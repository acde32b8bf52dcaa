// Writes the generated files that are committed. With --check, it only says whether they are current.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { configSchemaText } from '../src/core/config/schema.ts';
import { bundleAction } from './action-bundle.ts';
import { grammarFiles } from './grammars.ts';
import { pageAssets } from './page-assets.ts';
import { referencePages } from './reference-tables.ts';
import { starterFile } from './settings-texts.ts';

// The Action's bundle holds the page's assets, so they come first.
await update(await pageAssets());
await update(await grammarFiles());
await update(await bundleAction());
await update(new Map([['docs/signalbox.schema.json', configSchemaText()]]));
await update(new Map([['templates/signalbox.yml', starterFile()]]));
await update(await referencePages());

async function update(files: Map<string, string | Buffer>): Promise<void> {
  for (const [path, content] of files) {
    if ((await readFile(path).catch(() => undefined))?.equals(Buffer.from(content))) continue;
    if (process.argv.includes('--check')) {
      console.error(`${path} is out of date. Run npm run generate and commit it.`);
      process.exitCode = 1;
    } else {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content);
      console.log(`Wrote ${path}`);
    }
  }
}
