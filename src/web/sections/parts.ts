import { withCommas } from '../../lib/text/words.ts';
import { type Content, html, type Markup } from '../html/html.ts';

const MAX_ROWS = 200;

export function section(id: string, heading: string, lead: Content, body: Content): Markup {
  return html`<section id="${id}" aria-labelledby="${id}-heading">
    <header><h2 id="${id}-heading">${heading}</h2><p>${lead}</p></header>
    ${body}
  </section>`;
}

export function row(subject: Content, note: Content): Markup {
  return html`<li><div class="subject">${subject}</div><div class="note">${note}</div></li>`;
}

/** The first few rows, with the rest folded away and any cut stated. */
export function rows<Item>(items: readonly Item[], shown: number, write: (item: Item) => Markup): Markup {
  const folded = items.slice(shown, MAX_ROWS);
  const cut = items.length - MAX_ROWS;
  return html`<ul class="rows">${items.slice(0, shown).map(write)}</ul>
    ${
      folded.length > 0 &&
      html`<details><summary>${withCommas(items.length - shown)} more</summary>
        <ul class="rows">${folded.map(write)}</ul>
        ${cut > 0 && empty(`Left out: ${withCommas(cut)} more.`)}
      </details>`
    }`;
}

export function box(heading: Content, amount: number, body: Content, tone = ''): Markup {
  return html`<article class="box ${tone}">
    <h3>${heading} <span class="amount">${withCommas(amount)}</span></h3>${body}
  </article>`;
}

export function empty(text: string): Markup {
  return html`<p class="empty">${text}</p>`;
}
