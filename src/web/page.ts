import type { Report } from '../core/report/report.ts';
import { count } from '../lib/text/words.ts';
import { SCRIPT, STYLE } from './assets.generated.ts';
import { graphData } from './graph/graph-data.ts';
import { html, Markup } from './html/html.ts';
import { Links } from './html/links.ts';
import { concerns } from './sections/concerns.ts';
import { costs } from './sections/costs.ts';
import { epics } from './sections/epics.ts';
import { graph } from './sections/graph.ts';
import { metrics } from './sections/metrics.ts';
import { summary } from './sections/summary.ts';
import { timeline } from './sections/timeline.ts';

/** Nothing may be fetched, and only our own script and style apply. */
const POLICY = new Markup(
  `default-src 'none'; script-src '${SCRIPT.hash}'; style-src '${STYLE.hash}'; img-src data:; base-uri 'none'; form-action 'none'`,
);

/** The report as one HTML page that needs no network. */
export function reportPage(report: Report): string {
  const { backlog, gaps } = report;
  const data = graphData(report);
  const links = new Links(
    backlog,
    data.nodes.map(({ ref }) => ref),
  );
  const name = backlog.snapshot.home.repo ?? 'Backlog';
  const time = new Date(report.now).toISOString();
  const hasEpics = report.epics.length > 0;
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${POLICY}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="referrer" content="no-referrer">
      <title>${name} · Signalbox</title>
      <link rel="icon" href="data:,">
      <style>${new Markup(STYLE.text)}</style>
    </head>
    <body>
      <header class="masthead">
        <div>
          <h1>${name}</h1>
          <p>${count(backlog.open.length, 'open issue')} · <time datetime="${time}">${time.slice(0, 16).replace('T', ' ')} UTC</time> · Signalbox</p>
        </div>
        <nav aria-label="Sections">
          <a href="#graph">Dependencies</a><a href="#plan">Plan</a>${hasEpics && html`<a href="#epics">Epics</a>`}
          <a href="#concerns">Needs a person</a><a href="#metrics">Metrics</a>
        </nav>
        <button id="theme" type="button" aria-pressed="false">◐ Dark</button>
      </header>
      <main>
        ${summary(report, links)}
        ${graph(data)}
        ${timeline(report.schedule, links)}
        ${hasEpics && epics(report.epics, links)}
        ${concerns(report.concerns, links)}
        ${metrics(report.metrics)}
        ${report.costs !== undefined && costs(report.costs, links)}
        ${gaps.length > 0 && html`<ul class="gaps" aria-label="What could not be read">${gaps.map((gap) => html`<li>${gap}</li>`)}</ul>`}
      </main>
      <script>${new Markup(SCRIPT.text)}</script>
    </body>
    </html>
  `.text;
}
