import type { Blocker } from '../backlog/blockers.ts';
import { unique } from '../collections.ts';
import { plain } from '../markdown/build.ts';
import { refList } from '../messages/phrases.ts';
import { note, type Terminal } from './terminal.ts';

export function noteAbsentBlockers(terminal: Terminal, blockers: readonly Blocker[]): void {
  const absent = unique(blockers.filter(({ state }) => state === 'absent').map(({ ref }) => ref));
  if (absent.length === 0) return;
  const them = absent.length === 1 ? 'it' : 'them';
  note(
    terminal,
    `Note: the file lacks ${plain(refList(absent, 5))}, so what waits on ${them} stays blocked. Export with --state all, or pass --assume-closed.`,
  );
}
