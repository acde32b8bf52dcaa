import { readDuration } from '../../lib/text/duration.ts';
import { botLogin, slug } from '../../lib/text/words.ts';
import {
  type Category,
  DEFAULT_CATEGORIES,
  DEFAULT_EFFORT_DAYS,
  DEFAULT_TRANSITIONS,
  STATUS,
} from '../backlog/labels/categories.ts';
import type { Config } from './config.ts';
import { resolveMeanings } from './meanings.ts';
import { resolveCheck, resolveTrail } from './resolve-pulls.ts';
import { resolveMetrics, resolveReport } from './resolve-report.ts';
import type { CategoryFile, ConfigFile } from './schema.ts';

export type KeyPath = (string | number)[];
export type Complain = (path: KeyPath, message: string) => void;

const MAX_LABEL_LENGTH = 50;
const CATEGORIES = ['labels', 'categories'];

/** Lays a well-formed file over the defaults and checks what its parts say about each other. */
export function resolveConfig(file: ConfigFile, complain: Complain): Config {
  const given = new Map<string, CategoryFile | undefined>(Object.entries(file.labels.categories));
  const categories = [...new Set([...DEFAULT_CATEGORIES.keys(), ...given.keys()])].map((name) =>
    resolveCategory(name, given.get(name) ?? {}, complain),
  );
  checkPrefixes(categories, complain);
  const { claims, worktrees } = file;
  const valuesOf = (name: string): string[] => categories.find((each) => each.name === name)?.values ?? [];
  return {
    isObserving: file.observe,
    categories,
    infersLabels: file.labels.infer,
    labelMeanings: resolveMeanings(file.labels.meanings, categories, complain),
    readsFields: file.labels.fields,
    listsGaps: file.labels.list_gaps,
    effortDays: resolveDays(valuesOf('effort'), file.labels.categories.effort?.days, complain),
    transitions: resolveTransitions(valuesOf('status'), file.labels.categories.status?.transitions, complain),
    triageLabel: file.labels.triage,
    graceSeconds: file.labels.grace_seconds,
    exemptLabels: file.labels.exempt.map(slug),
    enforcedIssues: file.labels.enforce,
    remindedAuthors: file.labels.remind,
    trustedForms: file.trust.forms,
    idlePullDays: file.ready.idle_pull_days,
    mirrorLinks: file.relationships.mirror,
    closeSuperseded: file.relationships.close_superseded,
    trustedBots: file.trust.bots.map(botLogin),
    disabledCommands: file.commands.disabled,
    trail: resolveTrail(file.trail, complain),
    check: resolveCheck(file.check),
    verify: { commands: file.verify.commands, realService: file.verify.real_service },
    claims: {
      ref: claims.ref,
      ttl: readDuration(claims.ttl) ?? 0,
      commentTtl: readDuration(claims.comment_ttl) ?? 0,
    },
    worktrees: {
      folder: worktrees.folder,
      copy: worktrees.copy,
      setup: worktrees.setup,
      // Keys are read in lower case, and these are written in capitals by custom.
      ports: new Map(Object.entries(worktrees.ports).map(([name, port]) => [name.toUpperCase(), port])),
      databaseVariable: worktrees.database,
      cachePrefixVariable: worktrees.cache_prefix,
    },
    notes: { folder: resolveNotesFolder(file.notes.folder, complain) },
    report: resolveReport(file.report),
    metrics: resolveMetrics(file.metrics),
  };
}

function resolveNotesFolder(written: string, complain: Complain): string {
  const parts = written.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
  const isInside = parts.length > 0 && !parts.some((part) => /^(?:\.\.|\.git|~)$|[:*?\p{Cc}]/iu.test(part));
  if (!isInside) complain(['notes', 'folder'], 'must be a folder inside the repository, such as docs/notes.');
  return parts.join('/');
}

function resolveCategory(name: string, given: CategoryFile, complain: Complain): Category {
  const path = [...CATEGORIES, name];
  const defaults = DEFAULT_CATEGORIES.get(name);
  const values = (given.values ?? defaults?.values ?? []).map(slug);
  if (values.length === 0 && !given.any_value) {
    const builtIn = [...DEFAULT_CATEGORIES.keys()].join(', ');
    complain(path, `is not one of ${builtIn}. For a category of your own, add "values: [one, two]".`);
  }
  values.forEach((value, index) => {
    if (values.indexOf(value) < index) complain([...path, 'values', index], 'is listed twice. Remove one.');
    if (`${name}: ${value}`.length > MAX_LABEL_LENGTH) {
      complain(
        [...path, 'values', index],
        `makes a label longer than ${MAX_LABEL_LENGTH} characters. Shorten it.`,
      );
    }
  });
  const spellings = (key: 'aliases' | 'standalone'): Map<string, string[]> =>
    byValue(values, given[key], defaults?.[key] ?? {}, [...path, key], complain);
  return {
    name,
    values,
    prefixes: (given.prefixes ?? defaults?.prefixes ?? []).map(slug),
    aliases: spellings('aliases'),
    standalone: spellings('standalone'),
    multiple: given.multiple ?? defaults?.multiple ?? false,
    required: given.required ?? true,
    anyValue: given.any_value ?? false,
    // The starter file has always listed the defaults, so only another list is the team's own word.
    isClosed: given.any_value === undefined ? values.join() !== defaults?.values.join() : !given.any_value,
  };
}

/** A table keyed by a category's values. Defaults for values that the team dropped go quietly. */
function byValue<Entry>(
  values: string[],
  given: Record<string, Entry> | undefined,
  defaults: Record<string, Entry>,
  path: KeyPath,
  complain: Complain,
): Map<string, Entry> {
  const table = new Map(Object.entries(defaults).filter(([value]) => values.includes(value)));
  for (const [key, entry] of Object.entries(given ?? {})) {
    if (values.includes(slug(key))) table.set(slug(key), entry);
    else complain([...path, key], notAValue(values));
  }
  return table;
}

function notAValue(values: string[]): string {
  return `is not a value of this category. Use one of ${values.join(', ')}, or add it to "values".`;
}

function resolveDays(
  values: string[],
  given: Record<string, number> | undefined,
  complain: Complain,
): Map<string, number> {
  const path = [...CATEGORIES, 'effort', 'days'];
  const days = byValue(values, given, DEFAULT_EFFORT_DAYS, path, complain);
  const lacking = values.filter((value) => !days.has(value));
  if (lacking.length > 0) {
    complain(
      path,
      `needs a number for ${lacking.join(', ')}. Add "days: { ${lacking[0]}: 1 }" under "effort".`,
    );
  }
  return days;
}

function resolveTransitions(
  values: string[],
  given: Record<string, string[]> | undefined,
  complain: Complain,
): Map<string, string[]> {
  if (!values.includes(STATUS.ready) || !values.includes(STATUS.blocked)) {
    complain(
      [...CATEGORIES, 'status', 'values'],
      'must include ready and blocked, which follow the graph. Give your own words for them under "aliases".',
    );
  }
  if (!given) {
    const builtIn: string[] = Object.values(STATUS);
    const isAllowed = (listed: string[], to: string): boolean => listed.includes(to) || !builtIn.includes(to);
    return new Map(
      Object.entries(DEFAULT_TRANSITIONS).map(([from, listed]) => [
        from,
        values.filter((to) => isAllowed(listed, to)),
      ]),
    );
  }
  const path = [...CATEGORIES, 'status', 'transitions'];
  for (const [from, targets] of Object.entries(given)) {
    targets.forEach((to, index) => {
      if (!values.includes(slug(to))) complain([...path, from, index], notAValue(values));
    });
  }
  return new Map([...byValue(values, given, {}, path, complain)].map(([from, to]) => [from, to.map(slug)]));
}

function checkPrefixes(categories: Category[], complain: Complain): void {
  const owners = new Map<string, string>();
  for (const { name, prefixes } of categories) {
    for (const prefix of [slug(name), ...prefixes]) {
      const owner = owners.get(prefix) ?? name;
      if (owner !== name) {
        complain(
          [...CATEGORIES, name],
          `shares the prefix "${prefix}" with ${owner}. Set "prefixes" to part them.`,
        );
      }
      owners.set(prefix, owner);
    }
  }
}
