import type { Home, Ref } from '../tracker/ref.ts';
import { findRefs } from './relationships/index.ts';

/** What the last "Duplicate of #12" among these comments names: GitHub's older way to mark a duplicate. */
export function originalNamedIn(comments: readonly string[], home: Home): Ref[] {
  const named = comments.flatMap((text) => {
    const [, target = ''] = /^\s*duplicate of:? (\S{1,200})/i.exec(text) ?? [];
    return findRefs(target, home).slice(0, 1);
  });
  return named.slice(-1);
}
