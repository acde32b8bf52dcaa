import { messageOf } from '../../../lib/errors.ts';
import { checkoutAround, type GuardedFile, guardedFilesAt } from '../hook/checkouts.ts';
import { answer, readToolCall } from '../hook/editor-protocol.ts';
import { heartbeatIfDue } from '../hook/heartbeat.ts';
import { refusalOf } from '../hook/refusal.ts';
import { stagedFiles } from '../hook/staged-files.ts';
import { EXIT, type Terminal } from '../io/terminal.ts';

export interface HookFlags {
  preCommit?: boolean;
}

export async function hook(terminal: Terminal, flags: HookFlags): Promise<number> {
  try {
    const input = flags.preCommit ? '' : await readStandardInput(terminal);
    // Git gives a hook no input.
    return input === '' ? beforeCommit(terminal) : beforeEdit(terminal, input);
  } catch (error) {
    // A broken guard must not stop all work. The pull request's check still reports an overlap.
    terminal.note(`Signalbox did not check the locks: ${messageOf(error)}`);
    return EXIT.done;
  }
}

function beforeEdit(terminal: Terminal, input: string): number {
  const call = readToolCall(input, terminal.cwd);
  const shell = { cwd: call.cwd, env: terminal.env };
  const files = call.path ? guardedFilesAt(call.path, shell) : [];
  heartbeatIfDue(files[0]?.checkout ?? checkoutAround(call.cwd, shell), terminal.env);
  const refusal = refusalOf(files, 'Work on other files, or wait until the claim is released.');
  return answer(terminal, call.editor, refusal);
}

function beforeCommit(terminal: Terminal): number {
  const checkout = checkoutAround(terminal.cwd, terminal);
  if (!checkout) return EXIT.done;
  const paths = stagedFiles(checkout.folders, terminal.env);
  heartbeatIfDue(checkout, terminal.env);
  const refusal = refusalOf(
    paths.map((path): GuardedFile => ({ checkout, path })),
    'Leave them out of the commit (git restore --staged FILE), or wait until the claim is released.',
  );
  if (refusal) terminal.note(refusal);
  return refusal ? EXIT.no : EXIT.done;
}

async function readStandardInput({ stdin }: Terminal): Promise<string> {
  if (stdin.isTTY) return '';
  const parts: Buffer[] = [];
  for await (const part of stdin) parts.push(part);
  // Trimming also drops the byte-order mark that Windows shells add.
  return Buffer.concat(parts).toString().trim();
}
