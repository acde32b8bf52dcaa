import type { Terminal } from './terminal.ts';

const endings = new WeakMap<Terminal, (() => void)[]>();

/** For after the command, whether or not it succeeds. */
export function atEnd(terminal: Terminal, task: () => void): void {
  endings.set(terminal, [...(endings.get(terminal) ?? []), task]);
}

export function runEndings(terminal: Terminal): void {
  for (const task of endings.get(terminal)?.splice(0) ?? []) task();
}
