import {
  type Block,
  code,
  list,
  type Phrase,
  paragraph,
  say,
  strong,
  table,
} from '../../../lib/markdown/build.ts';
import { showDay } from '../../../lib/text/duration.ts';
import { count, shorten } from '../../../lib/text/words.ts';
import { isoTime } from '../../claims/ledger.ts';
import { claimsFinished } from './claims.ts';
import type { AgentRecord, Metric, Metrics } from './metric.ts';
import { lengthInDays, type Window } from './window.ts';

const MAX_AGENTS = 20;

function rounded(value: number): string {
  // Something must not look like nothing.
  if (value > 0 && value < 0.05) return '<0.1';
  return value.toLocaleString('en-US', { maximumFractionDigits: 1 });
}

function showDays(days: number): string {
  const [amount, unit] =
    days >= 1 || days === 0 ? [days, 'day'] : days * 24 >= 1 ? [days * 24, 'hour'] : [days * 1440, 'minute'];
  const shown = rounded(amount);
  return `${shown} ${unit}${shown === '1' ? '' : 's'}`;
}

/** A percentage runs from 0 to 100. */
export function showMetricValue(unit: Metric['unit'], value: number | undefined): string {
  if (value === undefined) return 'no data';
  if (unit === 'days') return showDays(value);
  return unit === 'percent' ? `${rounded(value)}%` : rounded(value);
}

function coverage(days: number | undefined): string {
  return days === undefined ? '' : ` (last ${count(days, 'day')})`;
}

function metricRow({ name, unit, value, previous, coveredDays, mark, meetsMark }: Metric): Phrase[] {
  const verdict = meetsMark === undefined ? '' : meetsMark ? '✅ met' : '❌ missed';
  const target = mark ? `${mark.side} ${showMetricValue(unit, mark.value)}` : '';
  return [
    name,
    showMetricValue(unit, value) + coverage(coveredDays),
    showMetricValue(unit, previous),
    target,
    verdict,
  ].map((cell) => say`${cell}`);
}

function agentBlocks(agents: AgentRecord[], coveredDays: number | undefined): Block[] {
  if (agents.length === 0) return [];
  const rows = agents
    .slice(0, MAX_AGENTS)
    .map(({ agent, finished, expired, previous }) => [
      code(shorten(agent, 64)),
      ...[finished, expired, previous?.finished, previous?.expired].map(
        (each) => say`${showMetricValue('count', each)}`,
      ),
    ]);
  const rest = agents.length - rows.length;
  return [
    table(
      ['Agent', `Claims finished${coverage(coveredDays)}`, 'Expired', 'Finished before', 'Expired before'],
      rows,
    ),
    ...(rest > 0 ? [paragraph(say`And ${count(rest, 'more agent')}.`)] : []),
  ];
}

function explanation({ name, definition, note }: Metric): Phrase {
  return say`${strong(say`${name}:`)} ${[definition, note ?? []].flat().join(' ')}`;
}

export function metricsBlocks({ window, metrics, agents }: Metrics): Block[] {
  const days = count(lengthInDays(window), 'day');
  return [
    paragraph(say`${showDay(window.from)} to ${showDay(window.to - 1)} (UTC), against the ${days} before.`),
    table(['Metric', 'Now', 'Before', 'Mark', 'Result'], metrics.map(metricRow)),
    ...agentBlocks(agents, metrics.find(({ id }) => id === claimsFinished.id)?.coveredDays),
    { type: 'html', value: '<details><summary>Definitions and notes</summary>' },
    list(metrics.map(explanation)),
    { type: 'html', value: '</details>' },
  ];
}

function windowJson(window: Window): object {
  return { from: isoTime(window.from), to: isoTime(window.to), days: lengthInDays(window) };
}

/** Scripts are written against these fields: add freely, rename none. */
export function metricsJson({ window, previousWindow, metrics, agents }: Metrics): object {
  return {
    window: windowJson(window),
    previous_window: windowJson(previousWindow),
    metrics: metrics.map(
      ({ id, name, definition, unit, value, previous, coveredDays, note, mark, meetsMark, daily }) => ({
        id,
        name,
        definition,
        unit,
        value: value ?? null,
        previous: previous ?? null,
        covered_days: coveredDays ?? null,
        note: note ?? null,
        mark: mark ?? null,
        meets_mark: meetsMark ?? null,
        daily: daily.map((each) => each ?? null),
      }),
    ),
    agents: agents.map(({ agent, finished, expired, previous }) => ({
      agent,
      finished,
      expired,
      previous: previous ?? null,
    })),
  };
}
