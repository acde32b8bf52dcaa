import type * as z from 'zod';
import { RemoteError } from '../../../lib/errors.ts';

export function validate<Data>(schema: z.ZodType<Data>, data: unknown, subject: string): Data {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const where = issue?.path.length ? ` at ${issue.path.join('.')}` : '';
  throw new RemoteError(
    `The answer to ${subject} is not what GitHub sends (${issue?.message}${where}). Check GITHUB_API_URL.`,
    { status: 502 },
  );
}
