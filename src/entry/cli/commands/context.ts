import { type ContextOptions, contextHere } from '../../../adapters/session/work/context.ts';
import type { Context } from '../../../core/context/fit.ts';
import { loadTokenizers } from '../../../core/context/tokens.ts';
import type { Terminal } from '../io/terminal.ts';

export async function context(
  terminal: Terminal,
  named: number | undefined,
  flags: ContextOptions & { json?: boolean },
): Promise<void> {
  const { number, budget, fitted } = await contextHere(terminal, named, flags);
  if (flags.json) terminal.printJson({ number, budget, ...(await contextJson(fitted)) });
  else terminal.print([fitted.markdown]);
}

async function contextJson({ markdown, parts }: Context): Promise<object> {
  const described = parts.map(({ part: { kind, name, isUntrusted = false }, form, markdown: text }) => ({
    kind,
    name,
    form,
    untrusted: isUntrusted,
    markdown: text,
  }));
  return {
    tokens: (await loadTokenizers())(markdown),
    parts: described.filter(({ form }) => form !== 'dropped'),
    left_out: described.flatMap(({ kind, name, form }) => (form === 'whole' ? [] : { kind, name, form })),
    markdown,
  };
}
