import type { FileSource } from '../../../usecases/ports/ports.ts';
import { CODING_TOOLS } from '../coding-tools/tools.ts';

export const INSTRUCTION_FILES = ['AGENTS.md', 'CLAUDE.md', '.claude/CLAUDE.md'];

/** Every file that `init --agents` may have added to, and that is committed. */
export const AGENT_FILES = [
  ...INSTRUCTION_FILES,
  ...new Set(CODING_TOOLS.flatMap(({ files }) => files.map(({ path }) => path))),
  '.husky/pre-commit',
];

export async function agentFilesIn(source: FileSource): Promise<string[]> {
  const found = await source.readFiles(AGENT_FILES);
  return AGENT_FILES.filter((path) => {
    const content = found.get(path);
    return content !== undefined && 'text' in content && hasAgentSetup(content.text);
  });
}

export function hasSection(text: string): boolean {
  return text.includes('<!-- signalbox:start -->');
}

/** Also through npx, a full path or a version, as the user may have rewritten it. */
export function runsSignalbox(text: string, subcommand: string): boolean {
  const between = `(?:["'\\\\,\\s[]|args"?\\s*[:=])+`;
  return new RegExp(`\\bsignalbox(?:\\.\\w+|@[\\w.]+)?${between}${subcommand}\\b`).test(text);
}

export function hasAgentSetup(text: string): boolean {
  return hasSection(text) || runsSignalbox(text, '(?:hook|mcp)');
}
