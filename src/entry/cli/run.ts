import { CommanderError } from 'commander';
import { InputError, messageOf, Refusal, RemoteError } from '../../lib/errors.ts';
import { runEndings } from './io/exit-handlers.ts';
import { EXIT, type ExitCode, note, printJson, type Terminal } from './io/terminal.ts';
import { buildProgram } from './program.ts';

export async function runCli(args: string[], terminal: Terminal): Promise<ExitCode> {
  let exitCode: ExitCode = EXIT.done;
  const program = buildProgram(terminal, (code) => {
    exitCode = code;
  });
  try {
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
    if (error instanceof Refusal) {
      note(terminal, error.message);
      if (args.includes('--json'))
        printJson(terminal.stdout, {
          error: { message: error.message, exit_code: EXIT.no, ...error.details },
        });
      return EXIT.no;
    }
    const isUsers = error instanceof CommanderError || error instanceof InputError;
    const code = isUsers ? EXIT.badInput : EXIT.remoteFailure;
    if (error instanceof InputError || error instanceof RemoteError)
      note(terminal, `error: ${error.message}`);
    else if (!isUsers)
      note(
        terminal,
        `This is a fault in Signalbox. Please report it:\n${error instanceof Error ? error.stack : error}`,
      );
    if (args.includes('--json')) {
      printJson(terminal.stdout, {
        error: { message: messageOf(error).replace(/^error: /, ''), exit_code: code },
      });
    }
    return code;
  } finally {
    runEndings(terminal);
  }
}
