import * as z from 'zod';
import { InputError, messageOf } from '../../lib/errors.ts';
import { countBytes } from '../../lib/text/decode.ts';
import { fingerprint } from '../../lib/text/fingerprint.ts';
import { oneLine } from '../../lib/text/words.ts';
import { commitSha } from '../claims/ledger.ts';

export const MAX_VALUE_BYTES = 64 * 1024;
export const MAX_KEYS = 1000;
const MAX_DEPTH = 64;

/** One version of a shared value. */
export const valueShape = z.object({
  key: z.string(),
  version: z.number(),
  value: z.unknown(),
  schema: z.unknown().optional(),
  agent: z.string(),
  at: z.string(),
  /** The version that a rollback brought back. */
  restores: z.number().optional(),
  /** The commit that holds the version before. */
  previous: commitSha.optional(),
});

export type SharedValue = z.infer<typeof valueShape>;

/** For keys and topics. Letter case does not count, so two agents cannot miss each other by it. */
export function readName(kind: 'key' | 'topic', text: string): string {
  const name = text.trim().toLowerCase();
  if (/^[a-z0-9][\w./:-]{0,99}$/.test(name)) return name;
  throw new InputError(`A ${kind} is up to 100 letters, digits and the marks . / : _ -, such as api/users.`);
}

export function readJson(text: string, subject: string, maxBytes: number): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const isWords = /^\s*\p{L}[^{}[\]"]*$/u.test(text);
    const fix = isWords
      ? `Text needs double quotes, as in '"ready"'.`
      : 'JSON has no comments, trailing commas or single quotes.';
    throw new InputError(
      text.trim()
        ? `${subject} is not JSON (${oneLine(messageOf(error))}). ${fix}`
        : `${subject} is empty. Give a JSON value.`,
    );
  }
  checkStorable(value, subject, 0);
  if (countBytes(JSON.stringify(value)) > maxBytes)
    throw new InputError(
      `${subject} is over ${maxBytes / 1024} KB. Commit it as a file, and share its path.`,
    );
  return value;
}

function checkStorable(value: unknown, subject: string, depth: number): void {
  if (depth > MAX_DEPTH)
    throw new InputError(`${subject} is nested more than ${MAX_DEPTH} deep. Flatten it.`);
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    throw new InputError(`${subject} has a number too large to keep exactly. Put it in quotes.`);
  if (typeof value === 'object' && value)
    for (const each of Object.values(value)) checkStorable(each, subject, depth + 1);
}

/** The order of an object's keys is no change. */
export function fingerprintOf(value: unknown): string {
  const sorted = (each: unknown): unknown => {
    if (Array.isArray(each)) return each.map(sorted);
    if (typeof each !== 'object' || !each) return each;
    return {
      entries: Object.entries(each)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(sorted),
    };
  };
  return fingerprint(sorted(value));
}
