import { expect } from 'vitest';
import { type Project, project, team } from './team.ts';

export const WORKFLOW = 'github-actions[bot]';

/** The Action and the CLI run one use case, so a sweep under each account stands for both. */
export const DOORS = ['the App', WORKFLOW, 'alice'];

/** A repository kept by the App, or by sweeps under an account. `pass` lets Signalbox catch up. */
export async function keptBy(door: string, options: Parameters<typeof team>[0] = {}) {
  const scene = door === 'the App' ? await team(options) : await sweptAs(door, options);
  /** Catches up, and checks that a sweep after that writes nothing. */
  const pass = async () => {
    await scene.settle();
    scene.github.clearRequests();
    await scene.sweep();
    expect(scene.github.writes().map(({ method, path, body }) => [method, path, body])).toEqual([]);
  };
  const ready = async (): Promise<number[]> =>
    JSON.parse((await scene.run(['prioritize', '--json'], 'tom')).out).ready.map(({ number }) => number);
  return { ...(scene as Project), pass, ready };
}

async function sweptAs(login: string, options: Parameters<typeof team>[0] = {}) {
  const scene = await project(options);
  const sweep = async () => {
    scene.later();
    expect(await scene.run(['sweep'], login)).toMatchObject({ code: 0 });
    scene.later();
  };
  options.before?.(scene);
  await sweep();
  return { ...scene, sweep, settle: sweep };
}
