import * as z from 'zod';
import { isBot } from '../../../core/tracker/accounts.ts';
import { botLogin } from '../../../lib/text/words.ts';

export const timestamp = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));

/** A bot's login is `APP[bot]`, whatever either API calls it. A deleted account is null in both. */
export const login = z
  .object({
    login: z.string(),
    __typename: z.string().optional(),
    type: z.string().optional(),
    html_url: z.string().nullish(),
  })
  .nullish()
  .transform((account) => {
    if (!account) return 'ghost';
    if ((account.__typename ?? account.type) !== 'Bot' && !isBot(account.login)) return account.login;
    // Several Apps go by the login `Copilot`, and only their pages tell them apart.
    const [, app] = account.login.endsWith('[bot]')
      ? []
      : (/\/apps\/([\w-]+)$/.exec(account.html_url ?? '') ?? []);
    return botLogin(app ?? account.login);
  });

export const labelName = z.union([z.string(), z.object({ name: z.string() }).transform(({ name }) => name)]);

export const text = z
  .string()
  .nullish()
  .transform((value) => value ?? '');

/** A GraphQL connection's nodes. One that the reader may not see is null. */
export function nodes<Node>(node: z.ZodType<Node>): z.ZodType<Node[]> {
  return z
    .object({ nodes: z.array(node.nullable()) })
    .transform((connection) => connection.nodes.filter((each) => each !== null));
}

/** A time as GitHub takes it, in whole seconds. */
export function toTimestamp(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
}

export const labelDefinition = z.object({ name: z.string(), color: z.string(), description: text });

export const pageInfo = z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullable() });
