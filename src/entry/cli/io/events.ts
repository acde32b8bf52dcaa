import type { Terminal } from './terminal.ts';

/** One line of `--events`. Scripts are written against these fields. */
export interface AgentEvent {
  type: 'agent_started' | 'progress' | 'agent_completed';
  /** What it is about, such as `worktree-123`. */
  id: string;
  name: string;
  status: 'running' | 'succeeded' | 'failed';
  message: string;
  data?: object;
}

export type Report = (event: AgentEvent) => void;

/** With `--events`, NDJSON on standard output. Otherwise progress goes to standard error, for people. */
export function reporter(terminal: Terminal, flags: { events?: boolean }): Report {
  return (event) => {
    if (flags.events) terminal.print([JSON.stringify({ ...event, data: event.data ?? {} })]);
    else if (event.type === 'progress') terminal.note(event.message);
  };
}
