import { DIRECTIONS } from './arrows.ts';

/** The timeline is one stop for Tab. Left and right follow an agent; up and down keep to the same time. */
export function steerTimeline(timeline: HTMLElement): void {
  const lanes = [...timeline.querySelectorAll('.lane')]
    .map((lane) => [...lane.querySelectorAll<SVGAElement>('a')])
    .filter((bars) => bars.length > 0);
  for (const bar of lanes.flat()) bar.tabIndex = -1;

  timeline.addEventListener('keydown', (event) => {
    const direction = DIRECTIONS[event.key];
    if (!direction || event.altKey || event.metaKey) return;
    event.preventDefault();
    const current = event.target;
    if (!(current instanceof SVGAElement)) return lanes[0]?.[0]?.focus();
    const lane = lanes.findIndex((bars) => bars.includes(current));
    const bars = lanes[lane + direction.y] ?? [];
    const time = current.getBoundingClientRect().left + 2;
    const next =
      direction.y === 0
        ? bars[bars.indexOf(current) + direction.x]
        : (bars.find((bar) => bar.getBoundingClientRect().right > time) ?? bars.at(-1));
    next?.focus();
  });
}
