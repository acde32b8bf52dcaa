/**
 * Like `Promise.all`, but nothing is still running when it rejects, and the error is the first by position:
 * the one that awaiting them one by one would have met.
 */
export async function together<const Tasks extends readonly unknown[]>(
  tasks: Tasks,
): Promise<{ -readonly [Index in keyof Tasks]: Awaited<Tasks[Index]> }> {
  for (const result of await Promise.allSettled(tasks)) if (result.status === 'rejected') throw result.reason;
  return Promise.all(tasks);
}

/** For work that starts early and is awaited later, or not at all. Whoever awaits it gets its error. */
export function inBackground<Result>(task: Promise<Result>): Promise<Result> {
  task.catch(() => {});
  return task;
}
