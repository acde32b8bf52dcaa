import type { GraphData, Panel } from '../graph/data.ts';
import { byId } from './dom.ts';
import type { Network } from './network.ts';

/** More unlinked issues than this would drown the graph, so they wait to be asked for. */
const FEW = 12;

/** The toolbar's choice of panels. */
export class Filters {
  readonly #data: GraphData;
  readonly #network: Network;
  readonly #component = byId('component', HTMLSelectElement);
  readonly #epic = byId('epic', HTMLSelectElement);
  readonly #unlinked = byId('unlinked', HTMLInputElement);

  constructor(data: GraphData, network: Network, onChange: () => void) {
    this.#data = data;
    this.#network = network;
    this.#unlinked.checked = unlinkedIn(data.panels) <= FEW;
    for (const control of [this.#component, this.#epic, this.#unlinked])
      control.addEventListener('change', onChange);
  }

  /** Also brings the checkbox up to date, since what it offers depends on the other two. */
  apply(): Panel[] {
    const component =
      this.#component.value === '' ? undefined : this.#data.components[Number(this.#component.value)];
    const family = this.#epic.value === '' ? undefined : this.#network.family(Number(this.#epic.value));
    const panels = (component ?? this.#data).panels.filter(({ epic }) => !family || family.has(epic ?? -1));
    const linked = panels.filter(({ isUnlinked }) => !isUnlinked);
    byId('unlinked-name', HTMLElement).textContent = `Unlinked (${unlinkedIn(panels)})`;
    const hasChoice = linked.length > 0 && linked.length < panels.length;
    this.#unlinked.parentElement?.toggleAttribute('hidden', !hasChoice);
    return hasChoice && !this.#unlinked.checked ? linked : panels;
  }

  widenFor(node: number): void {
    this.#component.value = '';
    this.#epic.value = '';
    this.#unlinked.checked ||= this.#data.panels.some(
      ({ isUnlinked, cards }) => isUnlinked && cards.some((card) => card.node === node),
    );
  }
}

function unlinkedIn(panels: readonly Panel[]): number {
  return panels.find(({ isUnlinked }) => isUnlinked)?.cards.length ?? 0;
}
