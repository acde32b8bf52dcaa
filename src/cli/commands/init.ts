import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Taxonomy } from '../../backlog/taxonomy.ts';
import { configSchemaText } from '../../config/schema.ts';
import { InputError, messageOf, RemoteError } from '../../errors.ts';
import { checkoutConfig, checkoutRoot, namesIn } from '../../git/checkout.ts';
import { workingTree } from '../../git/working-tree.ts';
import { readingsOf } from '../../workflows/label-readings.ts';
import { loadConfig } from '../../workflows/load-config.ts';
import { initAgents } from '../agent-setup/init-agents.ts';
import { readLabelNames } from '../label-names.ts';
import { packageFile } from '../package.ts';
import {
  ciWorkflowsIn,
  configFile,
  issueForm,
  template,
  VENDORED_ACTION,
  workflow,
} from '../starter-files.ts';
import { EXIT, type ExitCode, note, print, printJson, type Terminal } from '../terminal.ts';

export interface InitFlags {
  action?: string;
  agents?: boolean;
  app?: boolean;
  observe?: boolean;
  repo?: string;
  from?: string;
  json?: boolean;
}

interface StarterFile {
  path: string;
  content: string | Buffer;
  /** Other folders in which GitHub would find a file of this name. */
  alsoIn?: string[];
}

const CONFIG_PATH = '.github/signalbox.yml';

export async function init(terminal: Terminal, flags: InitFlags): Promise<ExitCode> {
  if (flags.agents) return initAgents(terminal, flags);
  const root = await checkoutRoot(terminal);
  const created: string[] = [];
  const kept: string[] = [];
  for (const file of await starterFiles(terminal, flags)) {
    const existing = await findExisting(root, file);
    if (existing) kept.push(existing);
    else created.push(await create(root, file));
  }

  if (flags.observe && !created.includes(CONFIG_PATH))
    note(terminal, 'Note: the configuration is there already. To observe, add "observe: true" to it.');
  if (flags.json) printJson(terminal.stdout, { created, kept });
  else {
    const next = flags.app
      ? 'Commit these to the default branch, and install the App on the repository.'
      : 'Commit these to the default branch, and Signalbox starts. To see first what it will do: signalbox sweep --dry-run';
    print(terminal.stdout, [
      ...created.map((path) => `created  ${path}`),
      ...kept.map((path) => `kept     ${path}`),
      '',
      created.length > 0 ? next : 'Everything is there already. Nothing was changed.',
    ]);
  }
  return EXIT.done;
}

async function starterFiles(terminal: Terminal, flags: InitFlags): Promise<StarterFile[]> {
  const { action, app, observe = false } = flags;
  const taxonomy = new Taxonomy(
    await loadConfig(checkoutConfig(terminal)),
    await labelsIfReadable(terminal, flags),
  );
  const files: StarterFile[] = [
    { path: CONFIG_PATH, content: await configFile(readingsOf(taxonomy), observe) },
    { path: '.github/signalbox.schema.json', content: configSchemaText() },
    { path: '.github/ISSUE_TEMPLATE/task.yml', content: issueForm(taxonomy) },
    {
      path: '.github/pull_request_template.md',
      content: await template('pull_request_template.md'),
      alsoIn: ['.', 'docs'],
    },
  ];
  if (app) return files;
  const ciWorkflows = await ciWorkflowsIn(workingTree(await checkoutRoot(terminal)));
  files.push({
    path: '.github/workflows/signalbox.yml',
    content: await workflow({ action, ciWorkflows }),
  });
  for (const name of action ? [] : ['action.yml', 'dist/index.mjs', 'dist/licenses.txt']) {
    files.push({
      path: `${VENDORED_ACTION}/${name}`,
      content: await readFile(packageFile(`action/${name}`)),
    });
  }
  return files;
}

/** The files are worth having without a network too, unless the user named where the labels are. */
async function labelsIfReadable(terminal: Terminal, flags: InitFlags): Promise<string[]> {
  try {
    return await readLabelNames(terminal, flags);
  } catch (error) {
    if (flags.repo || flags.from || !(error instanceof InputError || error instanceof RemoteError))
      throw error;
    note(
      terminal,
      `Note: the repository's labels were not read, so the files name the default ones. ${error.message}`,
    );
    return [];
  }
}

/** GitHub takes these names in any case and with either YAML ending, so a second spelling would be a rival. */
async function findExisting(root: string, { path, alsoIn = [] }: StarterFile): Promise<string | undefined> {
  const key = (name: string): string =>
    name
      .toLowerCase()
      .replace(/\.yaml$/, '.yml')
      .replace(/\.(md|txt)$/, '');
  for (const folder of [dirname(path), ...alsoIn]) {
    const name = (await namesIn(join(root, folder))).find((each) => key(each) === key(basename(path)));
    if (name) return folder === '.' ? name : `${folder}/${name}`;
  }
  return undefined;
}

async function create(root: string, { path, content }: StarterFile): Promise<string> {
  try {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content, { flag: 'wx' });
    return path;
  } catch (error) {
    throw new InputError(
      `Cannot write ${path} (${messageOf(error)}). Fix that and run init again: it keeps what is there.`,
    );
  }
}
