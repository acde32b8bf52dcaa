import { basename, dirname, join } from 'node:path';
import { namesIn } from '../../../adapters/git/plumbing/checkout.ts';

/** GitHub takes these names in any case and with either YAML ending, so a second spelling would be a second file. */
export async function findExisting(
  root: string,
  path: string,
  alsoIn: string[] = [],
): Promise<string | undefined> {
  const key = (name: string): string =>
    name
      .toLowerCase()
      .replace(/\.yaml$/, '.yml')
      .replace(/\.(md|txt)$/, '');
  for (const folder of [dirname(path), ...alsoIn]) {
    const name = (await namesIn(join(root, folder))).find((each) => key(each) === key(basename(path)));
    if (name) return folder === '.' ? name : `${folder}/${name}`;
  }
  return undefined;
}
