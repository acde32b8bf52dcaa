import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { replay } from '../../scripts/record/replay.ts';
import { readSnapshotFile } from '../../scripts/record/snapshot.ts';

const cases = readdirSync(import.meta.dirname, { withFileTypes: true }).filter((each) => each.isDirectory());

it.each(cases.map(({ name }) => name))('%s', async (name) => {
  const folder = join(import.meta.dirname, name);
  const results = await replay(readSnapshotFile(readFileSync(join(folder, 'snapshot.yml'), 'utf8')));
  for (const [file, text] of Object.entries(results))
    await expect(text).toMatchFileSnapshot(join(folder, file));
});
