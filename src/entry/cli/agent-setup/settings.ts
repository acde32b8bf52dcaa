import { InputError, messageOf } from '../../../lib/errors.ts';
import { oneLine } from '../../../lib/text/words.ts';
import { EDITING_TOOLS } from '../hook/editor-protocol.ts';
import { editFile } from '../install/edit-file.ts';
import type { Outcome } from '../install/edit-outcome.ts';
import { insertJson } from './edit-json.ts';

const SERVER = { command: 'signalbox', args: ['mcp'] };
const HOOK = { command: 'signalbox hook', timeout: 10 };

export function addSettings(root: string): Outcome[] {
  return [
    editJson(root, '.mcp.json', addServer),
    editJson(root, '.claude/settings.json', (json) =>
      addHook(json, 'PreToolUse', {
        matcher: EDITING_TOOLS['claude-code'].join('|'),
        hooks: [{ type: 'command', ...HOOK }],
      }),
    ),
    editJson(root, '.cursor/mcp.json', addServer),
    editJson(root, '.cursor/hooks.json', (json) =>
      addHook(insertJson(json, ['version'], 1), 'preToolUse', {
        matcher: EDITING_TOOLS.cursor.join('|'),
        ...HOOK,
      }),
    ),
  ];
}

/** Also through npx, a full path or a version, as the user may have rewritten it. */
export function runsSignalbox(text: string, subcommand: string): boolean {
  return new RegExp(`\\bsignalbox(?:\\.\\w+|@[\\w.]+)?(?:["'\\\\, []|args":)+${subcommand}\\b`).test(text);
}

function addServer(json: string): string {
  const isThere = runsSignalbox(JSON.stringify(JSON.parse(json)?.mcpServers ?? {}), 'mcp');
  return isThere ? json : insertJson(json, ['mcpServers', 'signalbox'], SERVER);
}

function addHook(json: string, event: string, entry: object): string {
  const isThere = runsSignalbox(JSON.stringify(JSON.parse(json)?.hooks?.[event] ?? []), 'hook');
  return isThere ? json : insertJson(json, ['hooks', event], entry, { append: true });
}

function editJson(root: string, path: string, edit: (json: string) => string): Outcome {
  return editFile(root, path, (text, newline) => {
    const json = text.trim() === '' ? `{}${newline}` : text;
    try {
      JSON.parse(json);
    } catch (error) {
      throw new InputError(
        `It is not valid JSON (${oneLine(messageOf(error))}). Look for comments and trailing commas.`,
      );
    }
    return edit(json);
  });
}
