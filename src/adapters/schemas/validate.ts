import { runInNewContext } from 'node:vm';
import { InputError } from '../../lib/errors.ts';

const TIME_LIMIT_MS = 3000;

/** One agent's schema runs on every other's machine, and a small one can ask for endless work, so it is stopped on time. */
export async function validate(value: unknown, schema: unknown): Promise<string[]> {
  const { faultsOf } = await import('./json-schema.ts');
  try {
    return runInNewContext('run()', { run: () => faultsOf(value, schema) }, { timeout: TIME_LIMIT_MS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new InputError(
      `The schema cannot be used: checking the value took over ${TIME_LIMIT_MS / 1000} seconds, so nothing was stored. Give a simpler one with --schema, with fewer definitions that refer to each other.`,
    );
  }
}
