import type { Installation } from '../../../core/reconcile/installation.ts';
import { Archived } from '../../../lib/errors.ts';
import type { PassContext } from '../read/pass-state.ts';

/** Defines the labels. The moment is recorded even if they fail, or the next try would take later issues for old ones. */
export async function install(
  { cause, executor, limiter }: PassContext,
  { definitions, record }: Installation,
): Promise<void> {
  // An installation on many repositories defines hundreds of labels. An event may need one at once.
  const definer = cause.named.length + cause.pulls.length === 0 ? limiter : executor;
  const written = await definer.write(definitions).catch(async (error: unknown) => {
    if (!(error instanceof Archived)) await executor.write(record([]));
    throw error;
  });
  await executor.write(record(written));
}
