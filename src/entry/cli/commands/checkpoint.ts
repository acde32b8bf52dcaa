import {
  type CheckpointOptions,
  checkpointHere,
  lastCheckpoint,
} from '../../../adapters/session/work/checkpoint.ts';
import { checkpointLines } from '../../../core/handoff/wording.ts';
import { writeStateFile } from '../../../core/handoff/write-state-file.ts';
import type { Terminal } from '../io/terminal.ts';

export async function checkpoint(
  terminal: Terminal,
  named: number | undefined,
  flags: CheckpointOptions & { show?: boolean; json?: boolean },
): Promise<void> {
  const found = await (flags.show ? lastCheckpoint : checkpointHere)(terminal, named, flags);
  if (flags.json) terminal.printJson(found);
  else terminal.print(flags.show ? [writeStateFile(found)] : checkpointLines(found));
}
