import { noteAbsentBlockers } from '../../../adapters/session/absent-blockers.ts';
import { openSources, type SourceFlags } from '../../../adapters/session/sources.ts';
import { priorityText } from '../../../core/backlog/wording/listing.ts';
import { prioritiesJson } from '../../../core/backlog/wording/priorities-json.ts';
import { readPriorities } from '../../../usecases/backlog/read-backlog.ts';
import { styleOf } from '../io/style.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';

export interface PrioritizeFlags extends SourceFlags {
  limit?: number;
  component?: string;
  listGaps?: boolean;
  json?: boolean;
}

const DEFAULT_LIMIT = 10;

export async function prioritize(terminal: Terminal, flags: PrioritizeFlags): Promise<ExitCode> {
  const sources = await openSources(terminal, flags);
  const config = flags.listGaps ? { ...sources.config, listsGaps: true } : sources.config;
  const { priorities } = await readPriorities({ ...sources, config }, flags.component);
  if (flags.json) terminal.printJson(prioritiesJson(priorities, flags.limit));
  else terminal.print([priorityText(styleOf(terminal), priorities, flags.limit ?? DEFAULT_LIMIT)]);
  noteAbsentBlockers(
    terminal,
    priorities.blocked.flatMap(({ blockers }) => blockers),
  );
  return priorities.ready.length > 0 ? EXIT.done : EXIT.no;
}
