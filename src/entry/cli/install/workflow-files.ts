import { readFile } from 'node:fs/promises';
import { remoteRepository } from '../../../adapters/git/plumbing/checkout.ts';
import type { Shell } from '../../../adapters/git/plumbing/run.ts';
import { workingTree } from '../../../adapters/git/working-tree.ts';
import { hostOfApi, isEnterpriseServer, plainHost } from '../../../adapters/github/client/hosts.ts';
import { RELAY_NAME } from '../../../adapters/github/events.ts';
import { locateRepository } from '../../../adapters/session/host.ts';
import { packageFile } from '../../../adapters/session/package.ts';
import { GRAMMAR_FILES } from '../../../adapters/source/grammar-files.ts';
import { unique } from '../../../lib/collections.ts';
import { InputError } from '../../../lib/errors.ts';
import { ownWorkflowsIn, patternFor } from './own-workflows.ts';
import { ACTION_FOLDER, GRAMMAR_FOLDER, MANIFEST_PATH, RELAY_PATH, WORKFLOW_PATH } from './paths.ts';
import { packageText, template } from './starter-files.ts';

const CHECKOUT_STEP = /^ {6}# The Action is a copy[\s\S]*?(?=^ {6}- uses: \.\/)/m;
const CONCURRENCY = /^ {4}# One run at a time[\s\S]*?(?=^ {4}steps:)/m;

export interface WorkflowOptions {
  /** A published Action, with which there is no copy to check out. */
  action: string | undefined;
  ciWorkflows: string[];
  /** Enterprise Server. */
  isForServer: boolean;
}

export async function workflowOptions(
  root: string,
  shell: Shell,
  action: string | undefined,
): Promise<WorkflowOptions> {
  const own = await ownWorkflowsIn(workingTree(root));
  return {
    action,
    ciWorkflows: unique(own.flatMap(({ name, isCi }) => (isCi ? name : []))),
    isForServer: await isOnEnterpriseServer(shell),
  };
}

/** A remote on an unknown host counts as one, since a workflow for a server also runs on github.com. */
async function isOnEnterpriseServer(shell: Shell): Promise<boolean> {
  const { host } = (await remoteRepository(shell)) ?? {};
  if (host && !isEnterpriseServer(plainHost(host))) return false;
  try {
    const { apiUrl } = await locateRepository(shell, undefined);
    return host ? isEnterpriseServer(hostOfApi(apiUrl)) : apiUrl.endsWith('/api/v3');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return host !== undefined;
  }
}

/** By path, the YAML files that a user may edit and an upgrade merges. */
export async function editableFiles({
  action,
  ciWorkflows,
  isForServer,
}: WorkflowOptions): Promise<Map<string, string>> {
  const watched = [...(ciWorkflows.length > 0 ? ciWorkflows : ['CI']), RELAY_NAME].map(patternFor);
  let workflow = withAction(await template('workflow.yml'), action).replace(`["${RELAY_NAME}"]`, () =>
    flowList(watched),
  );
  // The server has no `queue`, and would cancel runs that wait. Runs that overlap come to the same result.
  if (isForServer) workflow = workflow.replace(CONCURRENCY, '').replace(', field_added, field_removed', '');
  const files = new Map([
    [WORKFLOW_PATH, workflow],
    [RELAY_PATH, await template('relay.yml')],
  ]);
  if (!action)
    files.set(MANIFEST_PATH, (await packageText('action/action.yml')).replace('main: dist/', 'main: '));
  return files;
}

/** The same as release 0.1 wrote them, which kept no record of it. */
export async function firstReleaseFiles({
  action,
  ciWorkflows,
}: WorkflowOptions): Promise<Map<string, string>> {
  const workflow = withAction(await template('0.1/workflow.yml'), action).replace('["CI"]', (usual) =>
    ciWorkflows.length > 0 ? JSON.stringify(ciWorkflows) : usual,
  );
  return new Map([
    [WORKFLOW_PATH, workflow],
    [MANIFEST_PATH, await template('0.1/action.yml')],
  ]);
}

/** The Action's code and grammars. The code is copied out of `dist`, a name that most stock .gitignore files list. */
export async function bundleFiles(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for (const name of ['index.mjs', 'licenses.txt'])
    files.set(`${ACTION_FOLDER}/${name}`, await readFile(packageFile(`action/dist/${name}`)));
  for (const name of [...GRAMMAR_FILES, 'licenses.txt'])
    files.set(`${GRAMMAR_FOLDER}/${name}`, await readFile(packageFile(`grammars/${name}`)));
  // A repository's `* text` would have git rewrite the line ends in them.
  files.set(`${GRAMMAR_FOLDER}/.gitattributes`, Buffer.from('*.br binary\n'));
  return files;
}

function withAction(workflow: string, action: string | undefined): string {
  return action ? workflow.replace(CHECKOUT_STEP, '').replace(`./${ACTION_FOLDER}`, () => action) : workflow;
}

function flowList(items: string[]): string {
  return `[${items.map((item) => JSON.stringify(item)).join(', ')}]`;
}
