import { pathMatcher } from '../../../lib/globs/matcher.ts';
import type { Delta } from '../changes/change.ts';
import { pathsOf } from '../changes/change.ts';
import type { Level, Need } from '../evidence/index.ts';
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

/** Only a path that the team names for a higher level needs a real service. */
export function needOf(config: CheckConfig, delta: Delta): Need {
  const { level } = leastLevel(config, delta);
  // A change of which nothing was read is not known to be documentation.
  if (level === 1) return delta.changes.length > 0 ? 'nothing' : 'run';
  const { paths } = config.levels[2];
  const isNamed =
    delta.changes.flatMap(pathsOf).some(pathMatcher(paths)) ||
    (paths.length > 0 && delta.unlistedChanges > 0);
  return level === 3 || isNamed ? 'real-service' : 'run';
}
