import { resolve } from 'node:path';
import { EXIT, type Terminal } from '../io/terminal.ts';

export type Editor = 'claude-code' | 'cursor';

export interface ToolCall {
  editor: Editor;
  cwd: string;
  /** The file that the tool is about to change, if it changes one. */
  path: string | undefined;
}

export const EDITING_TOOLS: Record<Editor, string[]> = {
  'claude-code': ['Edit', 'Write', 'MultiEdit', 'NotebookEdit'],
  cursor: ['Write', 'Delete'],
};

/** Claude Code blocks the call on this code alone, and shows standard error to the model. */
const BLOCK = 2;

export function readToolCall(input: string, fallbackCwd: string): ToolCall {
  const event = JSON.parse(input) ?? {};
  const editor = event.hook_event_name === 'preToolUse' || event.cursor_version ? 'cursor' : 'claude-code';
  const cwd = resolve(fallbackCwd, firstText(event.cwd, event.workspace_roots?.[0]) ?? '.');
  const { file_path, notebook_path, path } = event.tool_input ?? {};
  const named = firstText(file_path, notebook_path, path);
  const isEdit = Object.values(EDITING_TOOLS).flat().includes(event.tool_name);
  return { editor, cwd, path: isEdit && named ? resolve(cwd, named) : undefined };
}

/** It never says "allow", which would skip the user's own permission prompt. */
export function answer(terminal: Terminal, editor: Editor, refusal: string | undefined): number {
  if (editor === 'cursor') {
    // Cursor wants JSON also when there is nothing to say.
    const verdict = refusal ? { permission: 'deny', user_message: refusal, agent_message: refusal } : {};
    terminal.printJson(verdict);
    return EXIT.done;
  }
  if (refusal) terminal.note(refusal);
  return refusal ? BLOCK : EXIT.done;
}

function firstText(...values: unknown[]): string | undefined {
  return values.find((value): value is string => typeof value === 'string' && value !== '');
}
