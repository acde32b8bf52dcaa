import { count, shorten } from '../../lib/text/words.ts';
import type { GraphData, Tone } from '../graph/data.ts';
import { html, type Markup, scriptJson } from '../html/html.ts';
import { empty, section } from './parts.ts';

const LEGEND: [Tone, string][] = [
  ['ready', 'ready'],
  ['moving', 'under way'],
  ['waiting', 'waiting'],
  ['stuck', 'needs a person'],
  ['epic', 'epic'],
  ['outside', 'elsewhere'],
];

/** The frame and its controls. The page's script draws into it. */
export function graph(data: GraphData): Markup {
  if (data.nodes.length === 0)
    return section('graph', 'Dependencies', '', empty('There are no open issues.'));
  const cut =
    data.openLeftOut > 0 &&
    html` <b>Left out: ${count(data.openLeftOut, 'open issue')}, the farthest from what can move now.</b>`;
  return section(
    'graph',
    'Dependencies',
    html`Arrows run from a blocker to what waits on it. Choose an issue to see why it waits and what it unblocks.${cut}`,
    html`<noscript>${empty('The graph needs JavaScript.')}</noscript>
    <div class="explorer">
      ${toolbar(data)}
      <div class="stage">
        <div id="canvas" tabindex="0" role="application" aria-label="Dependency graph" aria-describedby="keys">
          <div id="world"></div>
          <svg id="minimap" aria-hidden="true"></svg>
        </div>
        <aside id="details" tabindex="-1" aria-label="Details" hidden></aside>
      </div>
      <footer>
        <div class="legend">
          ${LEGEND.map(([tone, name]) => html`<span class="state ${tone}">${name}</span>`)}
          <span><span class="afar">←2</span> blockers in other groups</span>
        </div>
        <div id="keys"><kbd>/</kbd> search, arrows move, <kbd>Enter</kbd> choose, <kbd>+</kbd> <kbd>-</kbd> <kbd>0</kbd> zoom, <kbd>Esc</kbd> clear</div>
      </footer>
    </div>
    <svg class="unseen" aria-hidden="true">${['head', 'lit-head'].map(arrowhead)}</svg>
    <script type="application/json" id="graph-data">${scriptJson(data)}</script>`,
  );
}

function toolbar({ nodes, components }: GraphData): Markup {
  const epics = [...nodes.entries()]
    .filter(([, { children }]) => children.length > 0)
    .sort(([, a], [, b]) => a.ref.localeCompare(b.ref, 'en', { numeric: true }));
  return html`<div class="toolbar">
    <input id="search" type="search" placeholder="Search by number or title" aria-label="Search issues" autocomplete="off">
    <select id="component" aria-label="Component" autocomplete="off" ${components.length === 0 && 'hidden'}>
      <option value="">All components</option>
      ${components.map(({ name }, index) => html`<option value="${index}">${shorten(name, 40)}</option>`)}
    </select>
    <select id="epic" aria-label="Epic" autocomplete="off" ${epics.length === 0 && 'hidden'}>
      <option value="">All epics</option>
      ${epics.map(([node, { ref, title }]) => html`<option value="${node}">${ref} ${shorten(title, 40)}</option>`)}
    </select>
    <label><input id="unlinked" type="checkbox" autocomplete="off"> <span id="unlinked-name">Unlinked</span></label>
    <output id="shown"></output>
    <div class="zoom">
      <button id="zoom-out" type="button" aria-label="Zoom out">−</button>
      <button id="zoom-in" type="button" aria-label="Zoom in">+</button>
      <button id="fit" type="button">Fit</button>
    </div>
  </div>`;
}

function arrowhead(id: string): Markup {
  return html`<marker id="${id}" markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>`;
}
