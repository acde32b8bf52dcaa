import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Readable } from 'node:stream';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { packageVersion } from '../../adapters/session/package.ts';
import type { SessionFlags } from '../../adapters/session/session.ts';
import { EXIT, type Terminal } from '../cli/io/terminal.ts';
import { runCli } from '../cli/run.ts';
import { type Call, TOOLS } from './tools.ts';

export interface ServerOptions extends SessionFlags {
  agent: string;
}

/** Enough of a failed command's output to act on, and little enough for an agent's context. */
const MAX_LOG_LENGTH = 3000;

export function createServer({ cwd, env }: Pick<Terminal, 'cwd' | 'env'>, options: ServerOptions): McpServer {
  const absolute = (name: string, path: string | undefined): string[] =>
    path ? [`--${name}=${resolve(cwd, path)}`] : [];
  const shared = [...(options.repo ? [`--repo=${options.repo}`] : []), ...absolute('config', options.config)];
  const own = {
    agent: [`--agent=${options.agent}`],
    export: [...absolute('from', options.from), ...(options.assumeClosed ? ['--assume-closed'] : [])],
  };

  const run = async ({
    args,
    takes,
    cwd: folder = '.',
    stdin = '',
    present,
  }: Call): Promise<CallToolResult> => {
    if (!existsSync(resolve(cwd, folder)))
      return { isError: true, content: [{ type: 'text', text: `There is no folder ${folder}.` }] };
    const printed = { out: '', log: '' };
    const code = await runCli([...args, ...shared, ...takes.flatMap((name) => own[name])], {
      cwd: resolve(cwd, folder),
      env: { ...env, NO_COLOR: '1' },
      stdin: Readable.from([Buffer.from(stdin)]),
      stdout: { write: (text) => (printed.out += text) },
      stderr: { write: (text) => (printed.log = (printed.log + text).slice(-MAX_LOG_LENGTH)) },
    });
    const hasFailed = code !== EXIT.done;
    const notes = hasFailed ? printed.log : (printed.log.match(/^Note: .*/gm) ?? []).join('\n');
    const answer = hasFailed && args.includes('--json') ? '' : printed.out;
    // "Nothing is ready" is an answer to `next`; from any other tool, "no" means that it did not do its job.
    const isError = hasFailed && !(code === EXIT.no && args[0] === 'prioritize');
    return {
      isError,
      content: [notes, ...(present && !hasFailed ? present(answer) : [answer])].flatMap((text) =>
        text.trim() ? { type: 'text' as const, text: text.trim() } : [],
      ),
    };
  };

  const server = new McpServer({ name: 'signalbox', version: packageVersion() });
  for (const [name, { description, input, isReadOnly, call }] of Object.entries(TOOLS)) {
    const annotations = isReadOnly ? { readOnlyHint: true } : undefined;
    server.registerTool(name, { description, inputSchema: input, annotations }, (given) => run(call(given)));
  }
  return server;
}
