import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Target } from '../../adapters/queue/target.ts';
import { isoTime } from '../../core/claims/ledger.ts';
import { type Effect, identityOf } from '../../core/effects/effects.ts';
import { chunks } from '../../lib/collections.ts';
import type { Executor } from '../../usecases/reconcile/write/executor.ts';
import { atMost } from './cache-limit.ts';
import { loggedEffect } from './log.ts';

const MAX_REMEMBERED = 200_000;
/** Keeps a record under the 16 KB at which container runtimes split a line. */
const CHANGES_IN_A_RECORD = 100;

/** Logs what observing passes would have done. Every pass finds the same again, so a change is named once. */
export class Observations {
  readonly #logged = new LRUCache<string, true>(atMost(MAX_REMEMBERED));

  record(log: Logger, { repo, repositoryId }: Target, { applied, observedSince }: Executor): void {
    const fresh = applied.filter((effect) => this.#isNew(repositoryId, effect)).map(loggedEffect);
    const since = observedSince === undefined ? undefined : isoTime(observedSince);
    const preview = `signalbox sweep --dry-run --repo ${repo}${since ? ` --since ${since}` : ''}`;
    for (const would of fresh.length > 0 ? chunks(fresh, CHANGES_IN_A_RECORD) : [[]])
      log.info({ changes: applied.length, would, since, preview }, 'Observed.');
  }

  #isNew(repositoryId: number, effect: Effect): boolean {
    // The dashboard's text moves with every other change, and with the date.
    const key = `${repositoryId} ${effect.kind.endsWith('_dashboard') ? effect.kind : identityOf(effect)}`;
    if (this.#logged.get(key)) return false;
    this.#logged.set(key, true);
    return true;
  }
}
