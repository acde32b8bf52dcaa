import type { Backlog } from '../../core/backlog/backlog.ts';
import type { Issue } from '../../core/backlog/issue.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import type { Phrase } from '../../lib/markdown/build.ts';
import { type Content, html, type Markup } from './html.ts';
import { titleOf, webAddress } from './wording.ts';

/** A reference leads to its place in the graph, or else to GitHub. */
export class Links {
  readonly #backlog: Backlog;
  readonly #drawn: ReadonlySet<string>;

  constructor(backlog: Backlog, drawn: Iterable<string>) {
    this.#backlog = backlog;
    this.#drawn = new Set(drawn);
  }

  to(ref: Ref, content: Content = ref): Markup {
    if (this.#drawn.has(ref)) return html`<a href="#graph" data-ref="${ref}">${content}</a>`;
    return outward(this.#backlog.issue(ref)?.url, content);
  }

  /** Inside an SVG, where a `span` would end the drawing. */
  shape(ref: Ref, content: Markup): Markup {
    const leadsSomewhere = this.#drawn.has(ref) || webAddress(this.#backlog.issue(ref)?.url);
    return leadsSomewhere ? this.to(ref, content) : html`<g>${content}</g>`;
  }

  titled(ref: Ref, title: string): Markup {
    return this.to(ref, html`<span class="ref">${ref}</span> <bdi>${title}</bdi>`);
  }

  issue(issue: Issue): Markup {
    return this.titled(issue.ref, titleOf(issue));
  }

  phrase(phrase: Phrase): Content {
    return phrase.map((node): Content => {
      if (node.type === 'issueReference') return this.to(node.value as Ref);
      if (node.type === 'inlineCode') return html`<code>${node.value}</code>`;
      if (node.type === 'link') return outward(node.url, this.phrase(node.children));
      if ('children' in node) return this.phrase(node.children);
      return 'value' in node ? node.value : ' ';
    });
  }
}

function outward(url: string | undefined, content: Content): Markup {
  const address = webAddress(url);
  return address ? html`<a href="${address}">${content}</a>` : html`<span>${content}</span>`;
}
