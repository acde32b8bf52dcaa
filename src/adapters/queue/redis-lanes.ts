import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { asSweep, bounded, mergeTriggers, type Trigger, trigger } from '../../usecases/ports/trigger.ts';
import type { RepoLock } from './queue.ts';
import { type Plans, STORED } from './redis-format.ts';
import type { RedisLink } from './redis-link.ts';
import { DROP, FINISH, PUT, RENEW, TAKE } from './redis-scripts.ts';
import type { Scope, Target } from './target.ts';
import { URGENCIES, type Work, workOn } from './work.ts';

const LANE_KEYS = ['inbox', 'taken', 'lock', 'state', 'journal'];
/** Longer than anything is planned ahead. */
const LANE_LIFE_MS = 2 * 24 * 60 * 60_000;
const MAX_INBOX_BYTES = 1_000_000;
/** A replica that has missed more passes than this reads the repository anew. */
const MAX_LOGGED_PASSES = 100;
/** For GitHub's reads to catch up with a write. */
const HAND_OVER_MS = 2000;

const takeReply = z.tuple([z.array(z.string()), z.string().nullable(), z.array(z.string())]).nullable();

export interface LockedLane extends RepoLock {
  waiting: Work[];
  plans: Plans;
  /** Rejects if the lock was lost: the work is then still there for the next holder. */
  finish(plans: Plans, pass?: { touched: Trigger; hasWritten: boolean }): Promise<void>;
}

/** Each repository's waiting work, its lock, and a log of its passes by which replicas keep up. */
export class RedisLanes {
  readonly replica = randomUUID();
  readonly #link: RedisLink;
  readonly #lockMs: number;
  /** This replica's latest entry in each log. */
  readonly #lastPass = new LRUCache<number, string>({ max: 20_000 });

  constructor(link: RedisLink, lockMs: number) {
    this.#link = link;
    this.#lockMs = lockMs;
  }

  /** Returns its place among its installation's repositories. */
  async put(work: Work): Promise<number> {
    const { target, cause, urgency } = work;
    const sweep = asSweep(cause);
    // What a sweep would not find gets room of its own.
    const room =
      MAX_INBOX_BYTES * (work.isForOwner || sweep.mergeGroups.length + sweep.reruns.length > 0 ? 2 : 1);
    const { installationId, repositoryId } = target;
    const texts = [work, { ...work, cause: sweep }].map(STORED.work.write);
    const waiting = this.#link.key('waiting', installationId, urgency);
    return Number(
      await this.#run(
        PUT,
        repositoryId,
        [waiting],
        [...texts, room, installationId, repositoryId, LANE_LIFE_MS],
      ),
    );
  }

  /** Undefined while another holds it. */
  async take(target: Target): Promise<LockedLane | undefined> {
    const { repositoryId: id, installationId } = target;
    const token = randomUUID();
    const keys = [this.#link.key('server'), this.#link.key('quiet'), ...this.#waitingKeys(installationId)];
    const args = [token, this.replica, this.#lockMs, this.#link.serverId ?? '', id, LANE_LIFE_MS];
    const reply = takeReply.parse(await this.#run(TAKE, id, keys, args));
    if (!reply) return undefined;
    const [waiting, plans, passLog] = reply;
    return {
      waiting: waiting.map(
        (text) => STORED.work.read(text) ?? workOn(target, trigger({ isSweep: true }), 'event'),
      ),
      plans: STORED.plans.read(plans) ?? {},
      missed: this.#missedIn(passLog, id),
      isStillOurs: async () =>
        (await this.#link.attempt(() => this.#run(RENEW, id, [], [token, this.#lockMs]))) === 1,
      finish: async (next, pass) => {
        const entry = pass ? STORED.pass.write({ id: token, touched: pass.touched }) : '';
        const keepMs = pass?.hasWritten ? HAND_OVER_MS : 0;
        const ending = [
          token,
          this.replica,
          keepMs,
          STORED.plans.write(next),
          entry,
          MAX_LOGGED_PASSES,
          LANE_LIFE_MS,
        ];
        if ((await this.#run(FINISH, id, [], ending)) !== 1)
          throw new Error('A lock ran out during its pass.');
        if (pass) this.#lastPass.set(id, token);
      },
    };
  }

  async drop({ installationId, repositoryId }: Scope): Promise<void> {
    const { redis } = this.#link;
    const keys = this.#waitingKeys(installationId);
    const ids = repositoryId === undefined ? (await redis.sunion(keys)).map(Number) : [repositoryId];
    for (const id of ids) await this.#run(DROP, id, [], [installationId]);
  }

  #missedIn(passLog: string[], id: number): RepoLock['missed'] {
    const last = this.#lastPass.get(id);
    const missed: Trigger[] = [];
    for (const text of passLog.toReversed()) {
      const pass = STORED.pass.read(text);
      if (!pass) break;
      if (pass.id === last) return missed.length > 0 ? bounded(mergeTriggers(missed)) : undefined;
      missed.push(pass.touched);
    }
    return 'unknown';
  }

  #waitingKeys(installationId: number): string[] {
    return URGENCIES.map((urgency) => this.#link.key('waiting', installationId, urgency));
  }

  #run(script: string, id: number, otherKeys: string[], args: (string | number)[]): Promise<unknown> {
    const keys = [...LANE_KEYS.map((name) => this.#link.key('lane', id, name)), ...otherKeys];
    return this.#link.redis.eval(script, keys.length, ...keys, ...args);
  }
}
