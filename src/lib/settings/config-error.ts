import { InputError } from '../errors.ts';
import { shorten } from '../text/words.ts';

const MAX_PROBLEMS = 10;

export type KeyPath = (string | number)[];

/** Reports a problem with a key. The message goes on from the key's name, as in "is listed twice.". */
export type Complain = (path: KeyPath, message: string) => void;

export interface ConfigProblem {
  line: number;
  message: string;
}

export class ConfigError extends InputError {
  readonly path: string;
  readonly problems: ConfigProblem[];

  constructor(path: string, problems: ConfigProblem[]) {
    const shown = problems
      .toSorted((a, b) => a.line - b.line)
      .slice(0, MAX_PROBLEMS)
      .map(({ line, message }) => ({ line, message: shorten(message, 400) }));
    super(shown.map(({ line, message }) => `${path}:${line}: ${message}`).join('\n'));
    this.path = path;
    this.problems = shown;
  }
}
