import { once } from 'node:events';
import { constants, copyFile, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { run } from 'probot';
import { packageFile } from '../../../adapters/session/package.ts';
import { InputError } from '../../../lib/errors.ts';
import { decodeText } from '../../../lib/text/decode.ts';
import { startServer } from '../../app/server.ts';
import { readSettings } from '../../app/settings.ts';
import type { Terminal } from '../io/terminal.ts';

export async function serve(terminal: Terminal, flags: { register?: boolean }): Promise<void> {
  const dotEnv = await readFile(join(terminal.cwd, '.env')).catch(() => new Uint8Array());
  const env = { ...parseEnv(decodeText(dotEnv).text.replaceAll('\r\n', '\n')), ...terminal.env };
  const server = flags.register
    ? await startRegistration(terminal, env)
    : await startServer(readSettings(env, terminal.cwd));
  await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  await server.stop();
}

/** Probot's own setup page, which reads `app.yml` from the working directory and writes `.env` there. */
async function startRegistration(
  terminal: Terminal,
  env: NodeJS.ProcessEnv,
): Promise<{ stop(): Promise<void> }> {
  if (env.APP_ID)
    throw new InputError('APP_ID is set, so an App is registered already. Run signalbox serve.');
  if (env.NODE_ENV === 'production')
    throw new InputError('Probot does not register with NODE_ENV=production. Unset it for this step.');
  await copyFile(packageFile('app.yml'), join(terminal.cwd, 'app.yml'), constants.COPYFILE_EXCL).then(
    () => terminal.note('Wrote app.yml, the permissions that the App asks for.'),
    () => terminal.note('Using the app.yml that is here.'),
  );
  // Probot would fetch a Redis client through npx. Set but empty, it is not filled in from .env either.
  process.env.REDIS_URL = '';
  return run(() => {});
}
