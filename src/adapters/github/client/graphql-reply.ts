import * as z from 'zod';
import { Archived, RemoteError } from '../../../lib/errors.ts';
import { isArchivedMessage, quote, type Reply, rateLimited, TooHeavy } from './failures.ts';
import { validate } from './validate.ts';

const graphQlReply = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z
    .array(
      z.object({
        message: z.string(),
        type: z.string().optional(),
        path: z.array(z.union([z.string(), z.number()])).optional(),
        extensions: z.object({ code: z.string().optional() }).optional(),
      }),
    )
    .default([]),
});

export type GraphQlReply = z.infer<typeof graphQlReply>;

type Sent = Pick<Reply, 'data' | 'headers'>;

const UNKNOWN_TO_SCHEMA = [
  'undefinedField',
  'undefinedType',
  'argumentLiteralsIncompatible',
  'argumentNotAccepted',
];
const TOO_HEAVY = /^(?:RESOURCE_LIMITS|MAX_NODE_LIMIT)_EXCEEDED$|^Resource limits for this query exceeded/;

/** Undefined where the server lacks a field or the token a scope. The only errors left in it are NOT_FOUND and FORBIDDEN. */
export function readQueryReply(sent: Sent, now: number): GraphQlReply | undefined {
  const reply = readReply(sent, 'a GraphQL query', now);
  if (reply.errors.some(({ extensions }) => UNKNOWN_TO_SCHEMA.includes(extensions?.code ?? '')))
    return undefined;
  if (reply.errors.some(({ type }) => type === 'INSUFFICIENT_SCOPES')) return undefined;
  const heavy = reply.errors.find(
    ({ type = '', message }) => TOO_HEAVY.test(type) || TOO_HEAVY.test(message),
  );
  if (heavy) throw new TooHeavy(`GitHub finds a query too heavy: ${quote(heavy.message)}`, true);
  // Any other gap in the data would read as "there is nothing", and could unblock an issue.
  const gap = reply.errors.find(({ type }) => type !== 'NOT_FOUND' && type !== 'FORBIDDEN');
  if (!gap && reply.data) return reply;
  const reason = quote((gap ?? reply.errors[0])?.message ?? 'no data');
  throw new RemoteError(`GitHub answered a query only in part: ${reason}`, { status: 502 });
}

export function requireMutated(sent: Sent, now: number): void {
  const [error] = readReply(sent, 'a GraphQL mutation', now).errors;
  if (!error) return;
  if (isArchivedMessage(error.message)) throw new Archived();
  // An error of no type is GitHub's own failure, or a lost race for a ref.
  const status = error.type === 'FORBIDDEN' ? 403 : error.type ? 409 : 502;
  throw new RemoteError(`GitHub refused the change: ${quote(error.message)}`, { status });
}

/** GraphQL reports a spent quota with status 200. */
function readReply({ data, headers }: Sent, subject: string, now: number): GraphQlReply {
  const reply = validate(graphQlReply, data, subject);
  const isLimited = reply.errors.some(
    ({ type, message }) => type?.startsWith('RATE_LIMIT') || /^You have exceeded a secondary/.test(message),
  );
  if (isLimited) throw rateLimited(headers, now);
  return reply;
}
