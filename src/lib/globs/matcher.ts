import picomatch from 'picomatch';
import { compileGlob, faultIn } from './globs.ts';

type Matcher = (text: string) => boolean;

/**
 * For configured paths. `src/api` covers its folder, as a lock does. After a wildcard a name is only a file's,
 * or a glob for every AUTHORS file would take in the code in `src/authors`.
 */
export function pathMatcher(globs: readonly string[]): Matcher {
  return anyOf(globs, (glob) => !/[*?]/.test(glob));
}

/** For branches and topics, where `release` does not stand for `release/1.0`. */
export function nameMatcher(globs: readonly string[]): Matcher {
  return anyOf(globs, () => false);
}

function anyOf(globs: readonly string[], coversFolder: (glob: string) => boolean): Matcher {
  const patterns = globs.map((glob) => glob.replace(/^\.?\//, '')).filter(Boolean);
  const matchers = patterns.map((glob): Matcher => {
    // A setting may also use what a lock refuses, such as extglobs, and escapes and regular expressions' groups.
    if (faultIn(glob) || /[\\|]/.test(glob))
      return picomatch(glob.replace(/\/$/, '/**'), { dot: true, nocase: true });
    return compileGlob(glob, { coversFolder: coversFolder(glob) }).matches;
  });
  return (text) => matchers.some((matches) => matches(text));
}
