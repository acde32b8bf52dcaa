import { openSources, type SourceFlags } from '../../../adapters/session/sources.ts';
import { prioritySections, type Section, summaryLines } from '../../../core/backlog/wording/priorities.ts';
import { prioritiesJson } from '../../../core/backlog/wording/priorities-json.ts';
import { plain } from '../../../lib/markdown/build.ts';
import { table } from '../../../lib/text/table.ts';
import { shorten } from '../../../lib/text/words.ts';
import { readPriorities } from '../../../usecases/backlog/read-backlog.ts';
import { styleOf } from '../io/style.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { noteAbsentBlockers } from '../session/absent-blockers.ts';

export interface PrioritizeFlags extends SourceFlags {
  limit?: number;
  component?: string;
  listGaps?: boolean;
  json?: boolean;
}

const DEFAULT_LIMIT = 10;
const MAX_TITLE_LENGTH = 70;
const HEADING_COLORS = {
  ready: 'green',
  unconfirmed: 'green',
  high_leverage: 'cyan',
  blocked: 'red',
  needs_attention: 'yellow',
} as const;

export async function prioritize(terminal: Terminal, flags: PrioritizeFlags): Promise<ExitCode> {
  const sources = await openSources(terminal, flags);
  const config = flags.listGaps ? { ...sources.config, listsGaps: true } : sources.config;
  const { priorities } = await readPriorities({ ...sources, config }, flags.component);
  if (flags.json) {
    terminal.printJson(prioritiesJson(priorities, flags.limit));
  } else {
    const sections = prioritySections(priorities, flags.limit ?? DEFAULT_LIMIT);
    const parts = [
      ...sections.map((section) => sectionLines(terminal, section)),
      summaryLines(priorities).map(plain),
    ];
    terminal.print([parts.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')]);
  }
  noteAbsentBlockers(
    terminal,
    priorities.blocked.flatMap(({ blockers }) => blockers),
  );
  return priorities.ready.length > 0 ? EXIT.done : EXIT.no;
}

function sectionLines(terminal: Terminal, { id, title, total, rows, footer }: Section): string[] {
  const colors = styleOf(terminal);
  const cells = rows.map(({ issue, note: why }) => [
    issue.ref,
    shorten(issue.title, MAX_TITLE_LENGTH),
    plain(why),
  ]);
  const columns = [{ align: 'right' as const, paint: colors.bold }, { shrinks: true }, { paint: colors.dim }];
  return [
    colors.bold(colors[HEADING_COLORS[id]](`${title} (${total})`)),
    ...table(cells, columns, terminal.stdout.columns),
    ...(footer.length > 0 ? [`  ${colors.dim(plain(footer))}`] : []),
  ];
}
