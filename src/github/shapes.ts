import * as z from 'zod';

export const timestamp = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));

/** A login as REST writes it. GraphQL leaves off a bot's suffix, and a deleted account is null in both. */
export const login = z
  .object({ login: z.string(), __typename: z.string().optional() })
  .nullish()
  .transform((account) => {
    if (!account) return 'ghost';
    return account.__typename === 'Bot' ? `${account.login.replace(/\[bot\]$/, '')}[bot]` : account.login;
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
