import type { Point } from '../graph/data.ts';
import type { Camera } from './camera.ts';

/** A press that moves less than this is a click. */
const SLOP = 4;

/** Dragging pans; a pinch or the wheel zooms. */
export function followGestures(canvas: HTMLElement, camera: Camera): void {
  const pointers = new Map<number, Point>();
  let isDragging = false;
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, placeOf(event));
    isDragging = pointers.size > 1;
  });
  canvas.addEventListener('pointermove', (event) => {
    const [before, now] = [pointers.get(event.pointerId), placeOf(event)];
    if (!before || (!isDragging && distance(before, now) < SLOP)) return;
    // Capture also keeps the end of a drag from clicking a card.
    canvas.setPointerCapture(event.pointerId);
    isDragging = true;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, now);
    if (other) camera.zoom(distance(now, other) / Math.max(1, distance(before, other)), other);
    else camera.pan(now.x - before.x, now.y - before.y);
  });
  for (const type of ['pointerup', 'pointercancel'] as const) {
    addEventListener(type, (event) => pointers.delete(event.pointerId));
  }

  canvas.addEventListener(
    'wheel',
    (event) => {
      // Someone who is scrolling past the graph keeps the wheel. A touchpad's pinch comes with Ctrl.
      if (!event.ctrlKey && !event.metaKey && !canvas.contains(document.activeElement)) return;
      event.preventDefault();
      const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
      const turn = Math.max(-60, Math.min(60, event.deltaY * unit * (event.ctrlKey ? 3 : 1)));
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) camera.pan(-event.deltaX * unit, 0);
      else camera.zoom(Math.exp(-turn / 300), placeOf(event));
    },
    { passive: false },
  );
}
