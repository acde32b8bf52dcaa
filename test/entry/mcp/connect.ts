import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { onTestFinished } from 'vitest';
import { builtCommand } from '../../support/built.ts';
import { isolatedEnv } from '../../support/cli.ts';
import { GIT_IDENTITY } from '../../support/git.ts';

/** A real client, on a `signalbox mcp` process of its own. */
export async function connect(cwd: string, flags: string[], env: Record<string, string> = {}) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [await builtCommand(), 'mcp', ...flags],
      cwd,
      env: isolatedEnv({ ...GIT_IDENTITY, ...env }),
    }),
  );
  onTestFinished(() => client.close());
  /** The texts of the answer. */
  const ask = async (name: string, input: object = {}) => {
    const { isError, content } = await client.callTool({ name, arguments: input });
    return { isError, texts: content.map(({ text }) => text) };
  };
  const call = async (name: string, input: object = {}) => {
    const { isError, texts } = await ask(name, input);
    return { isError, text: texts.join('\n') };
  };
  return { client, ask, call };
}
