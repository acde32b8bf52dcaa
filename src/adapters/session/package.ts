// An `import` would load the streams and promises of `node:fs` too, which `--help` has no use for.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');

/** The package's root is above this file both in `src` and in `dist`, at different depths. */
export function packageFile(path: string): URL {
  let folder = new URL('..', import.meta.url);
  while (!existsSync(new URL('package.json', folder)) && folder.pathname !== '/')
    folder = new URL('..', folder);
  return new URL(path, folder);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
}
