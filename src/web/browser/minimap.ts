import type { Box, Point, Size } from '../graph/data.ts';
import { shape } from './dom.ts';

/** The whole drawing in a corner, whenever the canvas shows only part of it. */
export class Minimap {
  readonly #svg: SVGSVGElement;
  readonly #frame = shape('rect', { class: 'view' });
  #extent: Size = { width: 1, height: 1 };

  constructor(svg: SVGSVGElement, onPick: (point: Point) => void) {
    this.#svg = svg;
    svg.addEventListener('pointerdown', (event) => {
      event.stopPropagation();
      onPick(new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse()));
    });
  }

  draw(extent: Size, panels: readonly Box[]): void {
    this.#extent = extent;
    this.#svg.setAttribute('viewBox', `0 0 ${extent.width} ${extent.height}`);
    this.#svg.replaceChildren(...panels.map((box) => shape('rect', { ...box })), this.#frame);
  }

  follow(view: Box): void {
    for (const [name, value] of Object.entries(view)) this.#frame.setAttribute(name, String(value));
    const { width, height } = this.#extent;
    const seesAll =
      view.x <= 0 && view.y <= 0 && view.x + view.width >= width && view.y + view.height >= height;
    this.#svg.classList.toggle('idle', seesAll);
  }
}
