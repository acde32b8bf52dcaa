import type { Metric } from '../../core/report/metrics/metric.ts';
import { html, type Markup } from '../html/html.ts';
import { percent, tenths } from '../html/wording.ts';

const HEIGHT = 64;

export interface Column {
  /** Undefined is no data. */
  value: number | undefined;
  caption: string;
}

/** The first half of the columns is the previous window. No data is a hollow dot, and zero a flat bar. */
export function metricChart(columns: readonly Column[], mark: Metric['mark']): Markup {
  const top = Math.max(mark?.value ?? 0, ...columns.map(({ value }) => value ?? 0)) || 1;
  const heightOf = (value: number): number => tenths(Math.max(1.5, (value / top) * (HEIGHT - 4)));
  const across = (place: number): string => percent(place, columns.length);
  const shapes = columns.map(({ value, caption }, index) => {
    const title = html`<title>${caption}</title>`;
    if (value === undefined)
      return html`<circle cx="${across(index + 0.5)}" cy="${HEIGHT - 3}" r="2">${title}</circle>`;
    const window = index < columns.length / 2 ? 'previous' : 'current';
    return html`<rect class="${window}" x="${across(index + 0.15)}" width="${across(0.7)}" y="${tenths(HEIGHT - heightOf(value))}" height="${heightOf(value)}" rx="1">${title}</rect>`;
  });
  const level = mark && tenths(HEIGHT - heightOf(mark.value));
  return html`<svg class="columns" height="${HEIGHT}" role="img" aria-label="${columns.map(({ caption }) => caption).join('; ')}">
    <line class="divide" x1="50%" x2="50%" y2="${HEIGHT}"/>${shapes}
    ${mark && html`<line class="mark" x2="100%" y1="${level}" y2="${level}"/>`}
  </svg>`;
}
