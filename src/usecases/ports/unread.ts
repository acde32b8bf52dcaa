import type { Issue } from '../../core/backlog/issue.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { RemoteError } from '../../lib/errors.ts';

/** A subject that was left out because a read for it failed. */
export interface Unread {
  /** A reference, or words such as "the branches". */
  subject: string;
  error: RemoteError;
  /** Another try would end the same and nothing is owed, so it is a warning and not a failure of the run. */
  isSettled?: boolean;
}

export type OnUnread = (unread: Unread) => void;

/** With more failures than this in one list, the fault is the server's and not a subject's. */
const MAX_FAILED = 5;

/** Whether other reads may still work. */
export function isContained(error: unknown): error is RemoteError {
  return error instanceof RemoteError && !error.isFatal;
}

/** GitHub refused the request itself, as opposed to failing at it. */
export function isLasting({ status = 0 }: RemoteError): boolean {
  return status >= 400 && status < 500 && status !== 408;
}

/** Reads a list at once. If that fails, it is halved until the items at fault stand alone, and the rest is read. */
export async function readApart<Item, Key, Value>(
  items: Item[],
  read: (items: Item[]) => Promise<ReadonlyMap<Key, Value>>,
  onFailure: (item: Item, error: RemoteError) => void,
): Promise<Map<Key, Value>> {
  const found = new Map<Key, Value>();
  let failed = 0;
  const attempt = async (part: Item[]): Promise<void> => {
    try {
      for (const [key, value] of await read(part)) found.set(key, value);
    } catch (error) {
      const [first] = part;
      if (!isContained(error) || first === undefined) throw error;
      if (part.length === 1) {
        if (!isLasting(error) && ++failed > MAX_FAILED) throw error;
        return onFailure(first, error);
      }
      const middle = Math.ceil(part.length / 2);
      await attempt(part.slice(0, middle));
      await attempt(part.slice(middle));
    }
  };
  await attempt(items);
  return found;
}

/** Undefined if the read fails, which `onUnread` is told. */
export async function readOrNote<Result>(
  subject: string,
  reading: Promise<Result>,
  onUnread: OnUnread,
): Promise<Result | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (!isContained(error)) throw error;
    onUnread({ subject, error });
    return undefined;
  }
}

/** For a shortcut whose failure a slower read makes up for. */
export function orUndefined<Result>(reading: Promise<Result>): Promise<Result | undefined> {
  return readOrNote('', reading, () => {});
}

/** With `onUnread`, an issue whose read fails has no entry. */
export function readIssuesApart<Value>(
  issues: Issue[],
  read: (issues: Issue[]) => Promise<Map<Ref, Value>>,
  onUnread: OnUnread | undefined,
): Promise<Map<Ref, Value>> {
  return onUnread
    ? readApart(issues, read, ({ ref }, error) => onUnread({ subject: ref, error }))
    : read(issues);
}
