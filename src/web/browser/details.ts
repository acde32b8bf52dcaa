import { stateOf } from './cards.ts';
import { button, element } from './dom.ts';
import type { Network } from './network.ts';

const MAX_LISTED = 50;

export interface DetailActions {
  choose(node: number): void;
  toggleChain(): void;
  close(): void;
}

/** The pane beside the graph: one issue, or the matches of a search. */
export class Details {
  readonly pane: HTMLElement;
  readonly #network: Network;
  readonly #actions: DetailActions;
  readonly #isCut: boolean;

  constructor(pane: HTMLElement, network: Network, actions: DetailActions, isCut: boolean) {
    this.pane = pane;
    this.#network = network;
    this.#actions = actions;
    this.#isCut = isCut;
  }

  hide(): void {
    this.pane.hidden = true;
  }

  showMatches(matches: number[]): void {
    const none = `No issue ${this.#isCut ? 'in the graph ' : ''}matches.`;
    this.#show(matches.length > 0 ? this.#list('Matches', matches) : [element('p', 'empty', none)]);
  }

  showIssue(node: number, isChainShown: boolean): void {
    const network = this.#network;
    const issue = network.at(node);
    const waiters = network.waitersOf(node);
    const parents = waiters.filter((other) => network.at(other).children.includes(node));
    const work = network.after(node).filter((other) => network.at(other).children.length === 0).length;
    const holdsUp = ` It holds up ${this.#isCut ? 'at least ' : ''}${work} ${work === 1 ? 'issue' : 'issues'} in all.`;
    const facts = [
      ...(issue.priority ? [`${issue.priority} priority`] : []),
      ...issue.facts,
      ...issue.components,
    ];
    const hasChain = waiters.length + network.waitsOn(node).length > 0;
    this.#show([
      element('div', 'top', element('span', 'ref', issue.ref), stateOf(issue)),
      element('h3', '', element('bdi', '', issue.title || issue.ref)),
      element('p', 'why', issue.why, work > 0 && holdsUp),
      element('div', 'facts', ...facts.map((fact) => element('span', '', fact))),
      element(
        'div',
        'actions',
        hasChain &&
          button('', this.#actions.toggleChain, isChainShown ? 'Back to the graph' : 'Show only its chain'),
        issue.url !== undefined && Object.assign(element('a', '', 'Open on GitHub'), { href: issue.url }),
      ),
      ...this.#list('Waits on', issue.blockers),
      ...this.#list('Waits through a parent on', issue.inherited),
      ...this.#list(
        'Unblocks',
        waiters.filter((other) => !parents.includes(other)),
      ),
      ...this.#list('Open children', issue.children),
      ...this.#list('Part of', parents),
    ]);
  }

  #show(parts: HTMLElement[]): void {
    const close = button('close', this.#actions.close, '×');
    close.setAttribute('aria-label', 'Close');
    this.pane.replaceChildren(...parts, close);
    this.pane.hidden = false;
    this.pane.scrollTop = 0;
  }

  #list(heading: string, nodes: readonly number[]): HTMLElement[] {
    if (nodes.length === 0) return [];
    const items = nodes.slice(0, MAX_LISTED).map((node) => {
      const issue = this.#network.at(node);
      const name = element(
        'span',
        'name',
        element('span', 'ref', issue.ref),
        ' ',
        element('bdi', '', issue.title),
      );
      return element(
        'li',
        '',
        button('', () => this.#actions.choose(node), name, stateOf(issue)),
      );
    });
    if (nodes.length > items.length)
      items.push(element('li', 'note', `and ${nodes.length - items.length} more`));
    const list = element('ul', '', ...items);
    list.setAttribute('aria-label', heading);
    return [element('h4', '', `${heading} (${nodes.length})`), list];
  }
}
