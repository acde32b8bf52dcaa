import { refChain } from '../../core/backlog/wording/phrases.ts';
import type { Schedule, Slot } from '../../core/schedule/schedule.ts';
import { append } from '../../lib/collections.ts';
import { count, oneLine, shorten } from '../../lib/text/words.ts';
import { html, type Markup } from '../html/html.ts';
import type { Links } from '../html/links.ts';
import { percent, showDays, tenths, titleOf } from '../html/wording.ts';
import { box, empty, row, rows, section } from './parts.ts';

const MAX_SLOTS = 1000;
const MAX_LANES = 32;
const MAX_PATH_STEPS = 24;
/** Half a day is just wide enough for an issue's number. */
const DAY_WIDTH = 104;
const MAX_WIDTH = 40_000;
/** A short plan stretches to the window, which is taken to be this wide when titles are cut. */
const USUAL_WIDTH = 1200;
const BAR_HEIGHT = 38;

export function timeline(schedule: Schedule, links: Links): Markup {
  const { slots, unscheduled, agents, days, usefulAgents } = schedule;
  const lead =
    slots.length > 0 &&
    html`<b>${showDays(days)}</b> with ${count(agents, 'agent')}. More than ${count(usefulAgents, 'agent')} would not shorten it.`;
  const left =
    unscheduled.length > 0 &&
    box(
      'Not scheduled',
      unscheduled.length,
      rows(unscheduled, 3, ({ issue, reason }) => row(links.issue(issue), oneLine(reason))),
    );
  const body = slots.length > 0 ? chart(schedule, links) : empty('There is no work to schedule.');
  return section('plan', 'Plan', lead, [body, left]);
}

function chart({ slots, criticalPath }: Schedule, links: Links): Markup {
  const shown = slots.filter(({ agent }) => agent <= MAX_LANES).slice(0, MAX_SLOTS);
  const days = Math.max(1, Math.ceil(Math.max(...shown.map(({ end }) => end))));
  const width = Math.min(MAX_WIDTH, days * DAY_WIDTH);
  const lanes = new Map<number, Slot[]>();
  for (const slot of shown) append(lanes, slot.agent, slot);
  const lane = ([agent, own]: [number, Slot[]]): Markup => html`<div class="lane">
    <div class="lane-name">${shorten(own[0]?.holder ?? `Agent ${agent}`, 40)}</div>
    <svg width="${width}" height="${BAR_HEIGHT}">${own.map((slot) => bar(slot, days, links))}</svg>
  </div>`;
  return html`<div class="box chart">
    <div id="timeline" tabindex="0" role="group" aria-label="Timeline. Arrow keys move between issues.">
      <div class="lane axis"><div class="lane-name">Day</div>${axis(days, width)}</div>
      ${[...lanes].sort(([a], [b]) => a - b).map(lane)}
    </div>
    <footer>
      <div><b class="critical-key">◆ Critical path</b>, ${showDays(criticalPath.days)}: ${links.phrase(refChain(criticalPath.refs, MAX_PATH_STEPS))}</div>
      <div class="state moving">under way</div>
      ${slots.length > shown.length && html`<b>Left out: ${count(slots.length - shown.length, 'issue')}, later or with further agents.</b>`}
    </footer>
  </div>`;
}

function axis(days: number, width: number): Markup {
  const step = Math.ceil((days * DAY_WIDTH) / width);
  const ticks = Array.from({ length: Math.ceil(days / step) }, (_, index) => {
    const x = percent(index * step, days);
    return html`<line x1="${x}" x2="${x}" y1="4" y2="20"/><text x="${x}" dx="5" y="16">${index * step}</text>`;
  });
  return html`<svg width="${width}" height="20" aria-hidden="true">${ticks}</svg>`;
}

function bar(slot: Slot, days: number, links: Links): Markup {
  const { issue, start, end, isOnCriticalPath, isUnderWay } = slot;
  const title = titleOf(issue);
  const notes = `${isUnderWay ? ', under way' : ''}${isOnCriticalPath ? ', on the critical path' : ''}`;
  const marks = `${isOnCriticalPath ? '◆' : ''}${isUnderWay ? '●' : ''}`;
  const isShort = end - start < 1;
  // The inner SVG clips the text. A short bar has room for its number, with the marks beneath.
  const shape = html`<title>${issue.ref} ${title}: day ${tenths(start)} to ${tenths(end)}${notes}</title>
    <svg class="bar ${isOnCriticalPath && 'critical'} ${isUnderWay && 'under-way'}" x="${percent(start, days)}" width="${percent(end - start, days)}" height="${BAR_HEIGHT}" aria-hidden="true">
      <rect width="100%" height="100%" rx="6"/>
      <text class="number" x="5" y="16">${issue.ref} ${!isShort && marks}</text>
      <text x="5" y="30">${isShort ? marks : shorten(title, Math.floor(((end - start) * Math.max(DAY_WIDTH, USUAL_WIDTH / days)) / 6.2))}</text>
    </svg>`;
  return links.shape(issue.ref, shape);
}
