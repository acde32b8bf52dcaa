import { setMaxListeners } from 'node:events';
import { Refusal } from '../../lib/errors.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Turns a signal or a cancellation into an abort, so that `work` can take back what it made. */
export async function interruptible<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
  cancelled?: AbortSignal,
): Promise<Result> {
  const controller = new AbortController();
  // Every running command listens.
  setMaxListeners(0, controller.signal);
  const abort = (): void => {
    controller.abort(new Refusal('Interrupted.', { reason: 'interrupted' }));
  };
  for (const name of SIGNALS) process.on(name, abort);
  cancelled?.addEventListener('abort', abort);
  if (cancelled?.aborted) abort();
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
    cancelled?.removeEventListener('abort', abort);
  }
}
