import type { Concern, ConcernGroup } from '../../core/report/report.ts';
import { isLocal } from '../../core/tracker/ref.ts';
import { oneLine } from '../../lib/text/words.ts';
import { html, type Markup } from '../html/html.ts';
import type { Links } from '../html/links.ts';
import { box, empty, row, rows, section } from './parts.ts';

export function concerns(groups: readonly ConcernGroup[], links: Links): Markup {
  const write = ({ ref, subject, detail }: Concern): Markup => {
    const name = oneLine(subject);
    return row(
      ref ? links.titled(ref, isLocal(ref) ? name : '') : html`<code>${name}</code>`,
      links.phrase(detail),
    );
  };
  const boxes = groups.map((group) =>
    box(group.heading, group.concerns.length, rows(group.concerns, 3, write)),
  );
  const body = groups.length > 0 ? html`<div class="boxes">${boxes}</div>` : empty('Nothing needs a person.');
  return section('concerns', 'Needs a person', groups.length > 1 && 'Most urgent first.', body);
}
