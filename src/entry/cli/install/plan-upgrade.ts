import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import type { Shell } from '../../../adapters/git/plumbing/run.ts';
import { CONFIG_PATH } from '../../../core/config/file.ts';
import { configSchemaText } from '../../../core/config/schema.ts';
import { InputError } from '../../../lib/errors.ts';
import { decodeText } from '../../../lib/text/decode.ts';
import { findExisting } from './existing.ts';
import { withoutReservedOptions } from './issue-form.ts';
import { type Conflict, mergeYaml } from './merge-yaml.ts';
import { originalsText, readOriginals } from './originals.ts';
import { ACTION_FOLDER, FORM_PATH, ORIGINALS_PATH, SCHEMA_PATH, WORKFLOW_PATH } from './paths.ts';
import { readWorkflow } from './read-workflow.ts';
import { bundleFiles, editableFiles, firstReleaseFiles, workflowOptions } from './workflow-files.ts';

export interface FileChange {
  path: string;
  status: 'created' | 'updated' | 'removed' | 'kept';
  /** Absent for a file that is removed. */
  content: string | Buffer | undefined;
  conflicts: Conflict[];
}

export interface Upgrade {
  changes: FileChange[];
  /** The published Action that the workflow goes on using, which no file here can bring up to date. */
  pinned: string | undefined;
}

interface Found {
  path: string;
  /** With line feeds alone. */
  text: string | undefined;
  hasCrLf: boolean;
}

/** Where release 0.1 put the Action's code. */
const FORMER_BUNDLE = ['index.mjs', 'licenses.txt'].map((name) => `${ACTION_FOLDER}/dist/${name}`);

/** Writes nothing, so that a file that cannot be merged stops the upgrade before any change. */
export async function planUpgrade(root: string, shell: Shell, action: string | undefined): Promise<Upgrade> {
  const [workflow, schema, form] = [
    await find(root, WORKFLOW_PATH),
    await find(root, SCHEMA_PATH),
    await find(root, FORM_PATH),
  ];
  if (workflow.text === undefined && schema.text === undefined && !(await findExisting(root, CONFIG_PATH)))
    throw new InputError('Signalbox is not set up here, so there is nothing to upgrade. Run signalbox init.');
  const { changes, pinned } =
    workflow.text === undefined
      ? { changes: [], pinned: undefined }
      : await planAction(root, shell, workflow.path, workflow.text, action);
  if (schema.text !== undefined) changes.unshift(change(schema, configSchemaText()));
  const mendedForm = form.text && withoutReservedOptions(form.text);
  if (mendedForm !== form.text) changes.unshift(change(form, mendedForm));
  return { changes, pinned };
}

async function planAction(
  root: string,
  shell: Shell,
  path: string,
  text: string,
  action: string | undefined,
): Promise<Upgrade> {
  const installed = readWorkflow(text);
  if (!installed)
    throw new InputError(
      `${path} is not a valid workflow with a Signalbox step. Mend it, or delete it and run signalbox init.`,
    );
  const published = installed.usesCopy ? undefined : installed.uses;
  if (action && action.replace(/@.*/, '') !== published?.replace(/@.*/, ''))
    throw new InputError(
      `${path} uses ${installed.uses}, and --action can only change the version after the @. Edit its step to use another Action.`,
    );
  const options = await workflowOptions(root, shell, published);
  const record = await find(root, ORIGINALS_PATH);
  const recorded = record.text === undefined ? undefined : readOriginals(record.text);
  const bases = new Map([...(await firstReleaseFiles(options)), ...(recorded ?? [])]);
  const nexts = await editableFiles({ ...options, action: action ?? published });

  const changes: FileChange[] = [];
  for (const [each, next] of nexts) {
    const found = await find(root, each);
    changes.push(
      merged(found, bases.get(each) ?? '{}', next, recorded ? (same) => same : withPullRequestTrigger),
    );
  }
  if (installed.usesCopy) {
    for (const [each, bytes] of await bundleFiles())
      changes.push(
        each.endsWith('.br')
          ? await binaryChange(root, each, bytes)
          : change(await find(root, each), bytes.toString()),
      );
    const isFormerInUse = changes.some(({ conflicts }) =>
      conflicts.some(({ setting }) => setting === 'runs.main'),
    );
    for (const each of isFormerInUse ? [] : FORMER_BUNDLE) {
      const found = await find(root, each);
      if (found.text !== undefined) changes.push(change(found, undefined));
    }
  }
  // Last, so that an upgrade that is cut short can be run again.
  changes.push(change(record, originalsText(nexts)));
  return { changes, pinned: action ? undefined : published };
}

function merged(found: Found, base: string, next: string, prepare: (text: string) => string): FileChange {
  if (found.text === undefined) return change(found, next);
  const [error] = parseDocument(found.text).errors;
  if (error)
    throw new InputError(
      `${found.path} is not valid YAML (${error.message.split(':\n')[0]}). Mend or delete it.`,
    );
  const { text, conflicts } = mergeYaml({ base: prepare(base), user: prepare(found.text), next });
  return { ...change(found, text), conflicts };
}

/** Renames the first release's trigger before the merge, so that the user's filters on it come along. */
function withPullRequestTrigger(text: string): string {
  if (parseDocument(text).hasIn(['on', 'pull_request'])) return text;
  return text.replace(/^(\s+)pull_request_target:/m, '$1pull_request:');
}

async function find(root: string, wanted: string): Promise<Found> {
  const path = (/\.yml$/.test(wanted) && (await findExisting(root, wanted))) || wanted;
  const bytes = await readFile(join(root, path)).catch(() => undefined);
  const text = bytes && decodeText(bytes).text;
  return { path, text: text?.replaceAll('\r\n', '\n'), hasCrLf: text?.includes('\r\n') ?? false };
}

function change({ path, text, hasCrLf }: Found, wanted: string | undefined): FileChange {
  const status =
    text === undefined ? 'created' : wanted === undefined ? 'removed' : wanted === text ? 'kept' : 'updated';
  return { path, status, content: hasCrLf ? wanted?.replaceAll('\n', '\r\n') : wanted, conflicts: [] };
}

async function binaryChange(root: string, path: string, content: Buffer): Promise<FileChange> {
  const present = await readFile(join(root, path)).catch(() => undefined);
  const status = !present ? 'created' : present.equals(content) ? 'kept' : 'updated';
  return { path, status, content, conflicts: [] };
}
