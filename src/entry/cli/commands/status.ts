import type { SourceFlags } from '../../../adapters/session/sources.ts';
import { readStatus } from '../../../adapters/session/work/status.ts';
import { statusJson, statusLines } from '../../../core/handoff/status.ts';
import { styleOf } from '../io/style.ts';
import type { Terminal } from '../io/terminal.ts';

export async function status(terminal: Terminal, flags: SourceFlags & { json?: boolean }): Promise<void> {
  const found = await readStatus(terminal, flags);
  if (flags.json) terminal.printJson(statusJson(found));
  else terminal.print(statusLines(styleOf(terminal), found));
}
