// The hook loads this folder before every edit, so it holds data and loads no library.

export type Fields = Record<string, unknown>;

/** What the hook prints and exits with. */
export interface Answer {
  json?: object;
  stderr?: string;
  exitCode?: number;
}

/** One item of the list under `hooks.EVENT`. */
export interface HookEntry {
  event: string;
  command: string;
  item: object;
}

/** A tool's settings file, and what `init --agents` puts in it. */
export interface SettingsFile {
  path: string;
  /** `jsonc` is JSON with comments. */
  syntax: 'json' | 'jsonc' | 'toml';
  /** Keys without which the tool refuses the file. */
  required?: Fields;
  server?: Fields;
  /** The setting that lists files of instructions, its default, and the file that is read regardless. */
  instructions?: { key: string[]; defaults: string[]; ownFile: string };
  /** The setting that lists folders outside the project in which the tool may work. */
  workFolders?: string[];
  beforeEdit?: HookEntry;
  afterEdit?: HookEntry;
}

export interface CodingTool {
  /** As `agents.tools` names it. */
  id: string;
  name: string;
  files: SettingsFile[];
  /** Whether this tool sent the hook's input. */
  sent(event: Fields): boolean;
  editingTools: string[];
  /** The files that one of `editingTools` changes, given its arguments. */
  pathsIn(input: Fields): string[];
  /** When there is nothing to say. */
  silence?: Answer;
  /** Only for a tool that demands a verdict on an edit, since "allow" may skip the user's permission prompt. */
  permit?: Answer;
  refuse(reason: string): Answer;
  /** Gives the agent text to read after an edit. */
  report(text: string): Answer;
}
