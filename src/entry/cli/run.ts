import { CommanderError } from 'commander';
import { describeFailure } from '../../adapters/session/invocation.ts';
import { InputError, messageOf, Refusal } from '../../lib/errors.ts';
import { EXIT, type ExitCode, type Process, Terminal } from './io/terminal.ts';
import { buildProgram } from './program.ts';

export async function runCli(args: string[], process: Process): Promise<ExitCode> {
  const terminal = new Terminal(process);
  let exitCode: ExitCode = EXIT.done;
  const program = buildProgram(terminal, (code) => {
    exitCode = code;
  });
  try {
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
    return exitCode;
  } catch (error) {
    // Commander has printed its own.
    if (!(error instanceof CommanderError)) terminal.note(describeFailure(error));
    else if (error.exitCode === 0) return EXIT.done;
    const code = exitCodeOf(error);
    if (args.includes('--json')) {
      const message = messageOf(error).replace(/^error: /, '');
      terminal.printJson({
        error: { message, exit_code: code, ...(error instanceof Refusal && error.details) },
      });
    }
    return code;
  } finally {
    for (const task of terminal.atEnd) task();
  }
}

function exitCodeOf(error: unknown): ExitCode {
  if (error instanceof Refusal) return EXIT.no;
  return error instanceof CommanderError || error instanceof InputError ? EXIT.badInput : EXIT.remoteFailure;
}
