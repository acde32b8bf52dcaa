import picomatch from 'picomatch';

/** Whether a path matches one of the globs. Dot files count, and letter case does not. */
export function globMatcher(globs: readonly string[]): (path: string) => boolean {
  const patterns = globs.map((glob) => glob.replace(/^\.?\//, '').replace(/\/$/, '/**'));
  const matchers = patterns.filter(Boolean).map((glob) => picomatch(glob, { dot: true, nocase: true }));
  return (path) => matchers.some((matches) => matches(path));
}
