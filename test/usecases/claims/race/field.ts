import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { cloneRemote, GIT_ENV } from './remote.ts';
import type { Track } from './track.ts';

/** The workers of one race. One that is killed is replaced, under a new name and in a new clone. */
export class Field {
  readonly agents: string[] = [];
  readonly killed: string[] = [];
  readonly #envs = new Map<string, Record<string, string>>();
  readonly #running = new Set<ChildProcess>();
  readonly #track: Track;
  readonly #remote: string;
  readonly #program: string;
  #isStopped = false;

  constructor(track: Track, remote: string, program: string) {
    this.#track = track;
    this.#remote = remote;
    this.#program = program;
  }

  enter(): string {
    const agent = `worker-${this.agents.length + 1}`;
    this.agents.push(agent);
    this.#envs.set(agent, this.#track.standIn(agent).install());
    cloneRemote(this.#remote, this.#cloneOf(agent));
    return agent;
  }

  /** Ends when this worker, or the last of its replacements, finds nothing left to do. */
  async run(agent: string): Promise<void> {
    const child = spawn(process.execPath, [this.#program, this.#track.root, agent], {
      cwd: this.#cloneOf(agent),
      env: { ...GIT_ENV, GITHUB_API_URL: 'http://127.0.0.1:1', ...this.#envs.get(agent) },
      stdio: ['pipe', 'ignore', 'pipe'],
      detached: true,
    });
    this.#running.add(child);
    child.on('exit', () => this.#running.delete(child));
    let said = '';
    child.stderr.on('data', (chunk) => (said += chunk));
    const [code, signal] = await once(child, 'close');
    if (code === 0 || this.#isStopped) return;
    if (signal !== 'SIGKILL') throw new Error(`${agent} crashed:\n${said}`);
    this.killed.push(agent);
    await this.run(this.enter());
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    const exits = [...this.#running].map((child) => once(child, 'exit'));
    for (const { pid } of this.#running) if (pid) process.kill(-pid, 'SIGKILL');
    await Promise.all(exits);
  }

  #cloneOf(agent: string): string {
    return join(this.#track.root, 'clones', agent);
  }
}
