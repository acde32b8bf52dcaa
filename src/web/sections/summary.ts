import { cyclePath, rationale, refList } from '../../core/backlog/wording/phrases.ts';
import type { ActiveWork, Report } from '../../core/report/report.ts';
import { localRef } from '../../core/tracker/ref.ts';
import { showDuration } from '../../lib/text/duration.ts';
import { count } from '../../lib/text/words.ts';
import { holdersOf, nodeStatuses } from '../graph/node-status.ts';
import { html, type Markup } from '../html/html.ts';
import type { Links } from '../html/links.ts';
import { box, empty, row, rows } from './parts.ts';

const SHOWN = 4;

/** The first screen: what is moving, what is stuck and what to start. */
export function summary(report: Report, links: Links): Markup {
  return html`<section id="summary" aria-labelledby="summary-heading">
    <h2 id="summary-heading" class="unseen">Summary</h2>
    <div class="boxes">${[moving, stuck, toStart].map((write) => write(report, links))}</div>
  </section>`;
}

function moving({ underWay, now }: Report, links: Links): Markup {
  const write = (work: ActiveWork): Markup => {
    const notes = [
      holdersOf(work),
      work.since !== undefined && ` for ${showDuration(now - work.since)}`,
      work.isInReview && ' · in review',
      work.pulls.length > 0 && [' · ', links.phrase(refList(work.pulls.map(localRef), 3))],
      work.files.length > 0 && html` · <code>${work.files[0]}</code>`,
      work.files.length > 1 && ` and ${work.files.length - 1} more`,
    ];
    return row(links.issue(work.issue), notes);
  };
  const body = underWay.length > 0 ? rows(underWay, SHOWN, write) : empty('Nothing is under way.');
  return box(html`<span class="state">Moving</span>`, underWay.length, body, 'moving');
}

/** What no work will free comes first, then the work that most is waiting for. */
function stuck(report: Report, links: Links): Markup {
  const { backlog, priorities, rootBlockers } = report;
  const statusOf = nodeStatuses(report);
  const waiting = backlog.open.filter((issue) =>
    ['blocked', 'on_hold', 'parked', 'in_cycle'].includes(backlog.readinessOf(issue)),
  );
  const stranded = waiting
    .filter(({ ref }) => !backlog.isInCycle(ref))
    .map((issue) => ({ issue, ...statusOf(issue.ref) }))
    .filter(({ tone }) => tone === 'stuck');
  const needingPeople = [
    ...priorities.cycles.map((path) =>
      row(['Cycle: ', links.phrase(cyclePath(path))], 'None can start until a link is removed.'),
    ),
    ...stranded.map(({ issue, why }) => row(links.issue(issue), why)),
  ];
  const roots = rootBlockers.map(({ issue, unblocks }) =>
    row(links.issue(issue), html`<b>Holds up ${count(unblocks, 'issue')}</b> · ${statusOf(issue.ref).state}`),
  );
  // Both kinds get a place above the fold.
  const causes = [
    ...needingPeople.slice(0, 2),
    ...roots.slice(0, 2),
    ...needingPeople.slice(2),
    ...roots.slice(2),
  ];
  const otherwise = empty(
    waiting.length > 0 ? 'The graph shows what each one waits on.' : 'Nothing is waiting.',
  );
  const body = causes.length > 0 ? rows(causes, SHOWN, (cause) => cause) : otherwise;
  return box(html`<span class="state">Stuck or waiting</span>`, waiting.length, body, 'stuck');
}

function toStart({ priorities: { ready } }: Report, links: Links): Markup {
  const body =
    ready.length > 0
      ? rows(ready, SHOWN, (weight) => row(links.issue(weight.issue), links.phrase(rationale(weight))))
      : empty('Nothing is ready.');
  return box(html`<span class="state">Ready to start</span>`, ready.length, body, 'ready');
}
