import type { AgentRecord, Metric, Metrics } from '../../core/report/metrics/metric.ts';
import type { Window } from '../../core/report/metrics/window.ts';
import { showMetricValue } from '../../core/report/metrics/wording.ts';
import { DAY_MS } from '../../lib/text/duration.ts';
import { oneLine } from '../../lib/text/words.ts';
import { html, type Markup } from '../html/html.ts';
import { showDate } from '../html/wording.ts';
import { type Column, metricChart } from './metric-chart.ts';
import { box, empty, row, rows, section } from './parts.ts';

export function metrics(all: Metrics | undefined): Markup {
  if (!all) return section('metrics', 'Metrics', '', empty('No data: this source has no history.'));
  const agents = all.agents.length > 0 && box('Agents', all.agents.length, rows(all.agents, 4, agentRow));
  return section(
    'metrics',
    'Metrics',
    `${showWindow(all.window)}, against ${showWindow(all.previousWindow)}. A dashed line is the mark, and a hollow dot is no data.`,
    html`<div class="boxes small">${all.metrics.map((metric) => tile(metric, all))}${agents}</div>`,
  );
}

function showWindow({ from, to }: Window): string {
  return `${showDate(from)} – ${showDate(to - 1)}`;
}

function tile(metric: Metric, { window, previousWindow }: Metrics): Markup {
  const { name, definition, value, previous, note, mark, meetsMark, daily } = metric;
  const show = (amount: number | undefined): string => showMetricValue(metric.unit, amount);
  const column = (when: string, amount: number | undefined): Column => ({
    value: amount,
    caption: `${when}: ${show(amount)}`,
  });
  const columns =
    daily.length > 0
      ? daily.map((amount, day) => column(showDate(previousWindow.from + day * DAY_MS), amount))
      : [column(showWindow(previousWindow), previous), column(showWindow(window), value)];
  const [tone, verb] =
    meetsMark === undefined ? ['', 'Mark:'] : meetsMark ? ['met', '✓ Met:'] : ['missed', '✗ Missed:'];
  const chart = html`${metricChart(columns, mark)}
    <div class="windows"><span>Before: ${show(previous)}</span><span>Now: ${show(value)}</span></div>`;
  return html`<article class="box metric">
    <h3>${name}</h3>
    <div class="reading">
      <span class="value ${value === undefined && 'none'}">${show(value)}</span>
      ${mark && html`<span class="verdict ${tone}">${verb} ${mark.side} ${show(mark.value)}</span>`}
    </div>
    ${(value ?? previous) !== undefined && chart}
    ${note && html`<p class="note"><b>${note}</b></p>`}
    <p class="note">${definition}</p>
  </article>`;
}

function agentRow({ agent, finished, expired, previous }: AgentRecord): Markup {
  return row(
    html`<bdi>${oneLine(agent)}</bdi>`,
    `${finished} finished, ${expired} expired (before: ${previous ? `${previous.finished} and ${previous.expired}` : 'no data'})`,
  );
}
