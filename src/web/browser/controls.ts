import { DIRECTIONS, nextToward } from './arrows.ts';
import { byId } from './dom.ts';
import type { Explorer } from './explorer.ts';
import type { Spot } from './scene.ts';

const ZOOM_STEP = 1.3;
const PAN_STEP = 120;

/** Connects clicks and keys to the explorer. */
export function connectControls(explorer: Explorer): void {
  const { canvas, camera, searchBox, network } = explorer;
  const zoomIn = (): void => camera.zoom(ZOOM_STEP);
  const zoomOut = (): void => camera.zoom(1 / ZOOM_STEP);
  const fit = (): void => camera.fit();
  byId('zoom-in', HTMLElement).addEventListener('click', zoomIn);
  byId('zoom-out', HTMLElement).addEventListener('click', zoomOut);
  byId('fit', HTMLElement).addEventListener('click', fit);

  canvas.addEventListener('click', ({ target }) => {
    const spot = spotAt(explorer, target);
    if (spot) explorer.choose(spot);
  });
  document.addEventListener('click', (event) => {
    const ref =
      event.target instanceof Element && event.target.closest('[data-ref]')?.getAttribute('data-ref');
    if (!ref) return;
    event.preventDefault();
    // Following the link first leaves a step in the history, so Back returns to the list.
    location.hash = 'graph';
    byId('graph', HTMLElement).scrollIntoView();
    explorer.goTo(network.nodes.findIndex((node) => node.ref === ref));
  });

  searchBox.addEventListener('input', () => explorer.search());
  searchBox.addEventListener('keydown', ({ key }) => {
    const [first] = key === 'Enter' && searchBox.value.trim() ? network.search(searchBox.value) : [];
    if (first !== undefined) explorer.goTo(first);
  });

  const inGraph: Record<string, () => void> = {
    '+': zoomIn,
    '=': zoomIn,
    '-': zoomOut,
    0: fit,
    c: () => explorer.toggleChain(),
  };
  document.addEventListener('keydown', (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
    if (key === 'Escape' && target.closest('.explorer')) explorer.clear();
    else if (target.matches('#search, select')) return;
    else if (key === '/') searchBox.focus();
    else if (inGraph[key] && target.closest('.explorer')) inGraph[key]();
    else if (!canvas.contains(target) || !steer(explorer, event)) return;
    event.preventDefault();
  });
}

function spotAt({ spots }: Explorer, target: EventTarget | null): Spot | undefined {
  return target instanceof Node ? spots.find(({ button }) => button.contains(target)) : undefined;
}

/** Arrow keys move between issues, and pan with Shift. Says whether the key was one. */
function steer(explorer: Explorer, { key, shiftKey, target }: KeyboardEvent): boolean {
  const { spots, camera, canvas } = explorer;
  const direction = DIRECTIONS[key];
  if (!direction) return false;
  if (shiftKey) {
    camera.pan(-direction.x * PAN_STEP, -direction.y * PAN_STEP);
    return true;
  }
  const buttons = spots.map(({ button }) => button);
  const current = spotAt(explorer, target)?.button;
  // The first press starts from the canvas's corner, so it lands on something in sight.
  const button = current
    ? nextToward(current, direction, buttons)
    : (nextToward(canvas, { x: 0, y: 1 }, buttons) ?? buttons[0]);
  const next = spotAt(explorer, button ?? null);
  next?.button.focus({ preventScroll: true });
  if (next) camera.reveal(next.box);
  return true;
}
