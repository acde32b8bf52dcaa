// The library. Every export is a promise for ever, so it takes and returns plain data only.

import { Taxonomy } from '../../core/backlog/labels/taxonomy.ts';
import { readRelationships as readBody } from '../../core/backlog/relationships/index.ts';
import { graphJson } from '../../core/backlog/wording/graph.ts';
import { prioritiesJson } from '../../core/backlog/wording/priorities-json.ts';
import { scheduleJson } from '../../core/schedule/json.ts';
import type {
  GraphJson,
  PrioritiesJson,
  RelationshipType,
  ScheduleJson,
} from '../../core/tracker/json-shapes.ts';
import { readGraph, readPriorities, readSchedule } from '../../usecases/backlog/read-backlog.ts';
import { configFrom, positive, repoFrom, sourcesFrom, textFrom } from './inputs.ts';

export type { GraphJson, PrioritiesJson, RelationshipType, ScheduleJson };

export interface Relationships {
  /** `to` is `#12` in this repository and lower-case `owner/name#12` elsewhere. */
  declarations: { type: RelationshipType; to: string }[];
  /** What looked like a relationship and gave none. */
  unclear: { reason: string; text: string }[];
}

export interface Labels {
  /** By category, such as `{ priority: ['critical'] }`. A category with no label is absent. */
  values: Partial<Record<string, string[]>>;
  /** Labels with a value that the configuration's own list lacks, or that looks like a slip of the finger. */
  unknown: string[];
}

export interface BacklogOptions {
  /** `owner/name`. By default, the one in the issues' URLs. */
  repo?: string;
  /** The text of a `.github/signalbox.yml`. */
  config?: string;
  /** Count a reference that the list lacks as done. */
  assumeClosed?: boolean;
  /** Told what makes the answer less sure than it looks, such as issues with no `state` field. */
  onWarning?: (message: string) => void;
}

/** What an issue's body declares. `repo` and `host` say which links lead to the issue's own repository. */
export function readRelationships(
  body: string | null | undefined,
  options: { repo?: string; host?: string } = {},
): Relationships {
  const home = { repo: repoFrom(options.repo), host: textFrom(options.host ?? 'github.com', 'host') };
  return readBody(textFrom(body ?? '', 'body'), home);
}

/** What labels mean, however the repository spells them. */
export function readLabels(labels: readonly string[], options: { config?: string } = {}): Labels {
  const names = labels.map((label) => textFrom(label, 'each label'));
  const { values, unknown } = new Taxonomy(configFrom(options.config), names).read(names);
  return { values: Object.fromEntries(values), unknown: unknown.map(({ label }) => label) };
}

/** As `signalbox prioritize --json`. `issues` is the parsed output of `gh issue list --json`, or the REST listing. */
export async function prioritize(
  issues: readonly object[],
  options: BacklogOptions & { component?: string } = {},
): Promise<PrioritiesJson> {
  const { priorities } = await readPriorities(await sourcesFrom(issues, options), options.component);
  return asPrinted(prioritiesJson(priorities));
}

/** As `signalbox graph --json`. */
export async function graph(issues: readonly object[], options: BacklogOptions = {}): Promise<GraphJson> {
  return asPrinted(graphJson(await readGraph(await sourcesFrom(issues, options))));
}

/** As `signalbox plan --json`. */
export async function plan(
  issues: readonly object[],
  options: BacklogOptions & { agents?: number } = {},
): Promise<ScheduleJson> {
  const agents = positive(options.agents, 'agents');
  const { schedule } = await readSchedule(await sourcesFrom(issues, options), agents, Date.now());
  return asPrinted(scheduleJson(schedule));
}

/** With no undefined fields, and no object that appears twice. */
function asPrinted<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value));
}
