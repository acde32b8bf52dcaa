/*
 * Readers for an export's fields. They are plain functions because a schema library took longer to check
 * 10,000 issues than JSON.parse took to read them.
 */

export type Fields = Record<string, unknown>;
export type Reader<Value> = (value: unknown) => Value;

export class FieldError extends Error {
  /** The keys that lead to the field, filled in as the error passes up through them. */
  readonly path: (string | number)[] = [];
}

export function mismatch(expected: string, value: unknown): never {
  const received = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
  throw new FieldError(`Invalid input: expected ${expected}, received ${received}`);
}

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const MAX_KNOWN_KEYS = 500;
const plainKeys = new Map<string, string>();

/** `created_at`, `createdAt` and PowerShell's `CreatedAt` are one field. */
export function fieldsOf(value: unknown): Map<string, unknown> {
  if (!isObject(value)) return mismatch('object', value);
  const fields = new Map<string, unknown>();
  for (const key in value) {
    let plain = plainKeys.get(key);
    if (plain === undefined) {
      plain = key.toLowerCase().replaceAll('_', '');
      if (plainKeys.size < MAX_KNOWN_KEYS) plainKeys.set(key, plain);
    }
    fields.set(plain, value[key]);
  }
  return fields;
}

function readAt<Value>(key: string | number, value: unknown, read: Reader<Value>): Value {
  try {
    return read(value);
  } catch (error) {
    if (error instanceof FieldError) error.path.unshift(key);
    throw error;
  }
}

export function required<Value>(fields: Map<string, unknown>, key: string, read: Reader<Value>): Value {
  return readAt(key, fields.get(key), read);
}

/** Null counts as absent. */
export function optional<Value>(
  fields: Map<string, unknown>,
  key: string,
  read: Reader<Value>,
): Value | undefined {
  const value = fields.get(key);
  return value === undefined || value === null ? undefined : readAt(key, value, read);
}

export const text: Reader<string> = (value) =>
  typeof value === 'string' ? value : mismatch('string', value);
export const flag: Reader<boolean> = (value) =>
  typeof value === 'boolean' ? value : mismatch('boolean', value);
export const amount: Reader<number> = (value) =>
  typeof value === 'number' ? value : mismatch('number', value);

/** gh writes a list, GraphQL wraps it in `nodes`, and PowerShell unwraps a list of one. */
export function listOf<Item>(read: Reader<Item>): Reader<Item[]> {
  return (value) => {
    // The REST listing has a count where gh has the comments.
    if (value === null || value === undefined || value === '' || typeof value === 'number') return [];
    const items = Array.isArray(value) ? value : isObject(value) && 'nodes' in value ? value.nodes : [value];
    return Array.isArray(items)
      ? items.map((item, index) => readAt(index, item, read))
      : mismatch('array', items);
  };
}

/** A string, or an object that has it under `key`. */
export function nameUnder(key: string): Reader<string> {
  // Past its depth of two, PowerShell's ConvertTo-Json writes an object as `@{id=1; name=bug}`.
  const flattened = new RegExp(`^@\\{(?:.*?; )?${key}=(.*?)(?:; \\w+=|\\}$)`, 'is');
  return (value) => {
    if (!isObject(value)) return flattened.exec(text(value))?.[1] ?? text(value);
    const name = value[key];
    return typeof name === 'string' ? name : required(fieldsOf(value), key, text);
  };
}
