import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Task } from './backlog.ts';
import { StandIn } from './stand-in.ts';

export const DEATHS = ['holding', 'after-push', 'any-moment', 'before-push'] as const;
export type Death = (typeof DEATHS)[number];

export interface Plan {
  seed: string;
  tasks: Task[];
  ttlSeconds: number;
  /** The share of commands whose successful push is reported as failed. */
  lostReplyShare: number;
  /** Each falls to the first worker that sees so many issues done. */
  kills: { whenDone: number; death: Death }[];
}

type Happening =
  | { type: 'asked' }
  | { type: 'refused' }
  | { type: 'told'; number: number; expiresAt: number; files: string[]; retries: number }
  | { type: 'renewed'; number: number; expiresAt: number }
  /** The worker has stopped touching the files. */
  | { type: 'stopped'; number: number }
  | { type: 'failed'; message: string };

export type Entry = Happening & { agent: string; at: number };

/** The folder that the harness and its workers share. */
export class Track {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  lay(plan: Plan): void {
    for (const name of ['done', 'logs', 'kills']) mkdirSync(join(this.root, name));
    writeFileSync(join(this.root, 'plan.json'), JSON.stringify(plan));
  }

  plan(): Plan {
    return JSON.parse(readFileSync(join(this.root, 'plan.json'), 'utf8'));
  }

  standIn(agent: string): StandIn {
    return new StandIn(join(this.root, 'stand-ins', agent));
  }

  done(): Set<number> {
    return new Set(readdirSync(join(this.root, 'done')).map(Number));
  }

  markDone(number: number): void {
    writeFileSync(join(this.root, 'done', String(number)), '');
  }

  /** True for one caller only. */
  takeKill(index: number): boolean {
    try {
      writeFileSync(join(this.root, 'kills', String(index)), '', { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    }
  }

  /** While it is set, no worker finishes the issue that it holds. */
  get isPaused(): boolean {
    return existsSync(join(this.root, 'paused'));
  }

  set isPaused(isPaused: boolean) {
    if (isPaused) writeFileSync(join(this.root, 'paused'), '');
    else rmSync(join(this.root, 'paused'));
  }

  log(agent: string, happening: Happening): void {
    const entry: Entry = { ...happening, agent, at: Date.now() };
    appendFileSync(join(this.root, 'logs', agent), `${JSON.stringify(entry)}\n`);
  }

  /** Each worker's in its own order. */
  entries(): Entry[] {
    return readdirSync(join(this.root, 'logs'))
      .flatMap((agent) =>
        readFileSync(join(this.root, 'logs', agent), 'utf8')
          .split('\n')
          .slice(0, -1),
      )
      .map((line) => JSON.parse(line));
  }
}
