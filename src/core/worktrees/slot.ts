import { InputError } from '../../lib/errors.ts';
import type { WorktreeConfig } from './settings.ts';

export interface Slot {
  slot: number;
  env: Record<string, string>;
}

/** Leaves room for servers that also take the next few ports. */
const PORTS_PER_SLOT = 10;
const MAX_PORT = 65_535;
/** With the label, within the 63 characters that PostgreSQL allows. */
const MAX_PROJECT_LENGTH = 40;

/**
 * The lowest slot that no other worktree has. Names go by `label` and not by slot, so that the next
 * worktree in a slot does not inherit the last one's data.
 */
export async function chooseSlot(
  config: WorktreeConfig,
  names: { project: string; label: string },
  others: readonly Slot[],
  isFree: (port: number) => Promise<boolean>,
): Promise<Slot> {
  let slot = 1;
  while (others.some((other) => other.slot === slot)) slot++;

  const taken = new Set([
    ...config.ports.values(),
    ...others.flatMap(({ env }) => Object.values(env).map(Number)),
  ]);
  const env: Record<string, string> = {};
  for (const [variable, usual] of config.ports) {
    let port = usual + slot * PORTS_PER_SLOT;
    while (port <= MAX_PORT && (taken.has(port) || !(await isFree(port)))) port++;
    if (port > MAX_PORT)
      throw new InputError(`No port above ${usual} is free for ${variable}. Lower it under worktrees.ports.`);
    taken.add(port);
    env[variable] = String(port);
  }

  const words = names.project.toLowerCase().match(/[a-z0-9]+/g) ?? ['app'];
  const project = words.join('_').replace(/^\d/, 'app_$&').slice(0, MAX_PROJECT_LENGTH);
  env[config.databaseVariable] = `${project}_${names.label}`;
  env[config.cachePrefixVariable] = `${project}:${names.label}:`;
  return { slot, env };
}
