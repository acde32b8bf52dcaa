import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parse } from 'yaml';
import { bundleAction } from '../../scripts/action-bundle.ts';
import type { FakeGitHub } from '../fake-github/index.ts';
import { isolatedEnv, tempDir } from './cli.ts';

/** The token has what the starter workflow asks for, and no more. */
const { permissions: asked } = parse(readFileSync('templates/workflow.yml', 'utf8'));
export const WORKFLOW_PERMISSIONS = Object.fromEntries(
  Object.entries(asked).map(([name, level]) => [name.replace('-', '_'), level]),
);

let bundle: Promise<Map<string, string>> | undefined;

/** Built from the source, since the committed bundle may be behind it. */
export async function actionCode(): Promise<string> {
  bundle ??= bundleAction();
  return (await bundle).get('action/dist/index.mjs') ?? '';
}

/** Runs the bundle as the runner does, in a folder with nothing installed. */
export async function runAction(
  github: FakeGitHub,
  name: string,
  payload: object = {},
  env: Record<string, string> = {},
  cwd = tempDir(),
) {
  writeFileSync(join(cwd, 'index.mjs'), await actionCode());
  cpSync('grammars', join(cwd, 'grammars'), { recursive: true });
  return runActionFile('index.mjs', github, name, payload, env, cwd);
}

/** CI sets ACTION_NODE to Node 24. */
export async function runActionFile(
  main: string,
  github: FakeGitHub,
  name: string,
  payload: object,
  env: Record<string, string>,
  cwd: string,
) {
  const files = { 'event.json': JSON.stringify(payload), output: '', summary: '' };
  for (const [file, content] of Object.entries(files)) writeFileSync(join(cwd, file), content);
  const child = spawn(process.env.ACTION_NODE ?? process.execPath, [main], {
    cwd,
    env: isolatedEnv({
      GITHUB_API_URL: github.url,
      GITHUB_REPOSITORY: 'acme/shop',
      GITHUB_EVENT_NAME: name,
      GITHUB_EVENT_PATH: join(cwd, 'event.json'),
      GITHUB_OUTPUT: join(cwd, 'output'),
      GITHUB_STEP_SUMMARY: join(cwd, 'summary'),
      'INPUT_GITHUB-TOKEN': github.tokenFor('github-actions[bot]', {
        repo: 'acme/shop',
        permissions: WORKFLOW_PERMISSIONS,
      }),
      ...env,
    }),
  });
  const [out, err, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  const written = readFileSync(join(cwd, 'output'), 'utf8').matchAll(/^(.+)<<(.+)\n([\s\S]*?)\n\2$/gm);
  const outputs = Object.fromEntries([...written].map(([, key, , value]) => [key, value]));
  return { status, log: out + err, outputs, summary: readFileSync(join(cwd, 'summary'), 'utf8') };
}
