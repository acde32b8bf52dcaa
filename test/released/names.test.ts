import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readSettings } from '../../src/entry/app/settings.ts';
import { appKeys } from '../fake-github/state/app.ts';
import { OBSERVERS } from './observed-names.ts';
import { today } from './program.ts';

/** A tool may come to require fewer of its inputs, and never more. */
function requiresLess(released: string, today: Set<string>): boolean {
  const read = (line = '') => /^(\S+) requires \[(.*)\]$/.exec(line)?.slice(1) ?? [];
  const [tool, before] = read(released);
  const [, now] = read([...today].find((line) => tool && read(line)[0] === tool));
  return now?.split(',').every((input) => !input || before.split(',').includes(input)) ?? false;
}

it.each(Object.entries(OBSERVERS))("keeps the release's names of the kind %s", async (kind, observe) => {
  const released = readFileSync(`test/released/0.1/names/${kind}.txt`, 'utf8').trim().split('\n');
  const kept = new Set(await observe(await today()));
  expect(released.filter((name) => !kept.has(name) && !requiresLess(name, kept))).toEqual([]);
});

/** Only the settings are read here, since an App that ignored these variables would turn to github.com. */
it("still takes Probot's variables for an Enterprise Server", () => {
  const env = { APP_ID: '1', WEBHOOK_SECRET: 'secret', PRIVATE_KEY: appKeys().privateKey };
  expect(readSettings({ ...env, GHE_HOST: '127.0.0.1:1', GHE_PROTOCOL: 'http' }, '.').apiUrl).toBe(
    'http://127.0.0.1:1/api/v3',
  );
});
