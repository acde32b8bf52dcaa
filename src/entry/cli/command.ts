import { Command } from 'commander';
import { EXIT, type ExitCode, type Terminal } from './io/terminal.ts';
import { configOption, jsonOption, repoOption } from './options.ts';

/** Takes a command's arguments, and then its flags. One that returns no exit code is done. */
type Handler = (terminal: Terminal, ...given: never[]) => Promise<number> | Promise<void>;

/** A command, with the options and the kind of action that many share. Its subcommands are of this class too. */
export class CliCommand extends Command {
  readonly #terminal: Terminal;
  readonly #finish: (code: ExitCode) => void;

  constructor(name: string | undefined, terminal: Terminal, finish: (code: ExitCode) => void) {
    super(name);
    this.#terminal = terminal;
    this.#finish = finish;
  }

  override createCommand(name?: string): CliCommand {
    return new CliCommand(name, this.#terminal, this.#finish);
  }

  /** For a command that reads issues from GitHub or from an export. */
  sourceOptions(): this {
    return this.addOption(repoOption())
      .option('--from <file>', 'read issues from an export, or - for standard input')
      .option('--assume-closed', 'with --from: count references that the file lacks as done')
      .option('--without-bodies', 'with --from: accept a file that has no bodies, and so no relationships')
      .addOption(configOption())
      .addOption(jsonOption());
  }

  /** For a command that takes no export. */
  repositoryOptions(): this {
    return this.addOption(repoOption()).addOption(configOption()).addOption(jsonOption());
  }

  examples(...lines: string[]): this {
    return this.addHelpText('after', `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`);
  }

  /** The handler's module is loaded when the command runs, which keeps `--help` quick. */
  runs<Name extends string>(load: () => Promise<Record<NoInfer<Name>, Handler>>, name: Name): this {
    return this.action(async (...given) => {
      const handler = (await load())[name];
      this.#finish(((await handler(this.#terminal, ...(given as never[]))) ?? EXIT.done) as ExitCode);
    });
  }
}
