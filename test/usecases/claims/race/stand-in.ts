import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Hold } from '../../../fake-github/index.ts';

/** `lose-reply` applies to one push that succeeds, and `force` turns `--force-with-lease` into `--force`. */
type Order = 'hold' | 'force' | 'lose-reply' | 'die-before-push' | 'die-after-push';

/** Tells the `git` stand-in of one claimer what to do with its pushes. */
export class StandIn {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Returns the variables that put it in git's place. */
  install(): Record<string, string> {
    mkdirSync(this.#folder, { recursive: true });
    writeFileSync(this.#file('git'), readFileSync(new URL('git-stand-in.sh', import.meta.url)), {
      mode: 0o755,
    });
    return {
      PATH: this.#folder + delimiter + process.env.PATH,
      STAND_IN_GIT: execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim(),
      STAND_IN_ORDERS: this.#folder,
    };
  }

  order(order: Order, content = ''): void {
    writeFileSync(this.#file(order), content);
  }

  cancel(order: Order): void {
    rmSync(this.#file(order), { force: true });
  }

  holdNextPush(): Hold {
    rmSync(this.#file('arrived'), { force: true });
    this.order('hold');
    return { hasArrived: () => existsSync(this.#file('arrived')), letThrough: () => this.cancel('hold') };
  }

  get lostReplies(): number {
    return statSync(this.#file('lost'), { throwIfNoEntry: false })?.size ?? 0;
  }

  #file(name: string): string {
    return join(this.#folder, name);
  }
}
