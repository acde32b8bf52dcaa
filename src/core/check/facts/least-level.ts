import { pathMatcher } from '../../../lib/globs/matcher.ts';
import { spacedWords } from '../../../lib/text/words.ts';
import type { Delta } from '../changes/change.ts';
import { pathsOf } from '../changes/change.ts';
import type { Level } from '../evidence/index.ts';
import type { CheckConfig } from './settings.ts';

/** The level of evidence that a change to a file needs. */
export function levelFinder({ levels }: CheckConfig): (path: string) => Level {
  const matchers = ([3, 2, 1] as const).map((level) => ({
    level,
    matches: pathMatcher(levels[level].paths),
  }));
  return (path) => matchers.find(({ matches }) => matches(path))?.level ?? 2;
}

export function leastLevel(config: CheckConfig, delta: Delta): { level: Level; path: string | undefined } {
  const levelOf = levelFinder(config);
  // A file that was not listed could be any file.
  const ofUnlisted = config.levels[3].paths.length > 0 ? 3 : 2;
  let least: ReturnType<typeof leastLevel> = {
    level: delta.unlistedChanges > 0 ? ofUnlisted : 1,
    path: undefined,
  };
  for (const path of delta.changes.flatMap(pathsOf)) {
    const level = levelOf(path);
    if (level > least.level) least = { level, path };
  }
  return least;
}

export function requiredCommands({ levels }: CheckConfig): Record<Level, string[]> {
  return { 1: levels[1].commands, 2: levels[2].commands, 3: levels[3].commands };
}

export function isSideCheck({ ignoredChecks }: CheckConfig, name: string): boolean {
  const words = (text: string): string => ` ${spacedWords(text)} `;
  // What stands in brackets is a matrix value, such as a package called preview.
  return ignoredChecks.some((ignored) => words(name.replace(/\(.*/, '')).includes(words(ignored)));
}
