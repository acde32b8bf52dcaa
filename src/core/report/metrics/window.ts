import { DAY_MS } from '../../../lib/text/duration.ts';

/** Milliseconds since the epoch. `from` is inside the window and `to` is not. */
export interface Window {
  from: number;
  to: number;
}

export interface Windows {
  current: Window;
  previous: Window;
}

/** Whole UTC days, today being the last: what has just happened counts, and the bounds move only at midnight. */
export function windowsAt(now: number, days: number): Windows {
  const to = startOfDay(now) + DAY_MS;
  const from = to - days * DAY_MS;
  return { current: { from, to }, previous: { from: from - days * DAY_MS, to: from } };
}

export function startOfDay(time: number): number {
  return Math.floor(time / DAY_MS) * DAY_MS;
}

export function lengthInDays({ from, to }: Window): number {
  return (to - from) / DAY_MS;
}

export function daysOf(window: Window): Window[] {
  return Array.from({ length: lengthInDays(window) }, (_, index) => {
    const from = window.from + index * DAY_MS;
    return { from, to: from + DAY_MS };
  });
}

export function isWithin(time: number | undefined, { from, to }: Window): boolean {
  return time !== undefined && time >= from && time < to;
}

export function within<Item extends { at: number }>(items: readonly Item[], window: Window): Item[] {
  return items.filter(({ at }) => isWithin(at, window));
}

/** The days of a window that start at that moment or later, if there are any. */
export function wholeDaysFrom(time: number, { from, to }: Window): Window | undefined {
  const start = Math.max(from, Math.ceil(time / DAY_MS) * DAY_MS);
  return start < to ? { from: start, to } : undefined;
}
