// `signalbox serve`, with the pacing that a test gives as its argument.
import { once } from 'node:events';
import { startServer } from '../../src/entry/app/server.ts';
import { readSettings } from '../../src/entry/app/settings.ts';

const stopped = once(process, 'SIGTERM');
const server = await startServer(readSettings(process.env, '.'), JSON.parse(process.argv[2] ?? '{}'));
await stopped;
await server.stop();
