import { type Logger, pino } from 'pino';
import { describeEffect, subjectOf } from '../../core/effects/describe.ts';
import type { Effect } from '../../core/effects/effects.ts';
import { RemoteError } from '../../lib/errors.ts';
import { plain } from '../../lib/markdown/build.ts';
import { ConfigError } from '../../lib/settings/config-error.ts';

/** What follows these in an address is a file or a branch, and branches are named after titles. */
const NAMING_PATH = /(\/repos\/[^/\s]+\/[^/\s]+\/(?:contents|git|branches|compare|commits))\/\S+/g;

/** Probot's errors can carry a whole request. */
export function createLog(level: string): Logger {
  const err = ({ name, message }: Error): object => ({ name, message });
  return pino({
    level,
    serializers: { err },
    redact: { paths: ['event', 'payload', 'req', 'res'], remove: true },
  });
}

/** Numbers, kinds and label names: nothing that someone wrote. */
export function loggedEffect(effect: Effect): string {
  if (/_labels?$/.test(effect.kind)) return plain(describeEffect(effect));
  const number = subjectOf(effect);
  return `${number === undefined ? '' : `#${number}: `}${effect.kind.replaceAll('_', ' ')}`;
}

/** An unforeseen error's message may quote what was being read, so only its place is given. */
export function loggedError(error: unknown): string {
  if (error instanceof ConfigError) return 'The configuration is not valid. signalbox doctor says why.';
  if (error instanceof RemoteError) {
    const message = error.message.replace(NAMING_PATH, '$1/…');
    // The advice that follows is for someone at a terminal.
    return error.status === 401 ? message.replace(/ Set \w+_TOKEN.*/, '') : message;
  }
  if (!(error instanceof Error)) return 'Something other than an error was thrown.';
  const frames = (error.stack ?? '').replace(error.message, '').split('\n').slice(1);
  return [error.name, ...frames].join('\n');
}
