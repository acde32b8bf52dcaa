import type { Epic } from '../../core/report/report.ts';
import { html, type Markup } from '../html/html.ts';
import type { Links } from '../html/links.ts';
import { percent, showDays } from '../html/wording.ts';
import { rows, section } from './parts.ts';

export function epics(all: readonly Epic[], links: Links): Markup {
  const write = ({ issue, done, total, end }: Epic): Markup => {
    const estimate = end === undefined ? 'no estimate' : `done in ${showDays(end)}`;
    return html`<li>
      <div class="subject">${links.issue(issue)}</div>
      <svg class="progress" aria-hidden="true"><rect width="${percent(done, total)}" height="100%"/></svg>
      <div class="note">${done} of ${total} · ${done === total ? 'ready to close' : estimate}</div>
    </li>`;
  };
  return section(
    'epics',
    'Epics',
    'Children done, and when the plan ends the rest.',
    html`<div class="box">${rows(all, 8, write)}</div>`,
  );
}
