import type { GitHubRepository } from '../../../adapters/github/repository.ts';
import { describeEffect } from '../../../core/effects/describe.ts';
import type { Effect } from '../../../core/effects/effects.ts';
import { postedText } from '../../../core/effects/observed.ts';
import { describeUnread } from '../../../core/effects/unread.ts';
import { Archived, RemoteError } from '../../../lib/errors.ts';
import { plain } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Executor } from '../../../usecases/reconcile/write/executor.ts';
import type { Terminal } from './terminal.ts';

export async function requireWriteAccess(repository: GitHubRepository): Promise<void> {
  const { isArchived, role } = await repository.readAccess();
  if (isArchived) throw new Archived();
  if (role === 'read')
    throw new RemoteError(`This token has no write access to ${repository.home.repo}. Use one that has.`);
}

/** Prints a line for each change as it is made, and with `showsText` what it posts. */
export function effectPrinter(
  terminal: Terminal,
  { json, showsText }: { json?: boolean; showsText?: boolean },
): (effect: Effect) => void {
  return (effect) => {
    if (json) return;
    const text = (showsText && postedText(effect)?.split('\n')) || [];
    terminal.print([plain(describeEffect(effect)), ...text.map((line) => `    ${line}`.trimEnd())]);
  };
}

export function noteWait(terminal: Terminal, ms: number): void {
  terminal.note(`Waiting ${count(Math.ceil(ms / 1000), 'second')}, to stay within GitHub's rate limits.`);
}

/** Returns them as the JSON has them. */
export function noteUnread(terminal: Terminal, { unread }: Executor): { subject: string; message: string }[] {
  for (const each of unread) terminal.note(describeUnread(each));
  return unread.map(({ subject, error }) => ({ subject, message: error.message }));
}

/** Returns them as the JSON has them. */
export function noteFailures(terminal: Terminal, executor: Executor): { effect: Effect; message: string }[] {
  const failures = executor.failures.map(({ effect, error }) => ({ effect, message: error.message }));
  for (const { effect, message } of failures)
    terminal.note(`Failed: ${plain(describeEffect(effect))}. ${message}`);
  return failures;
}
