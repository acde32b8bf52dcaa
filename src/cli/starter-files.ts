import { readFile } from 'node:fs/promises';
import { parseDocument, stringify } from 'yaml';
import { choicesFor } from '../backlog/label-set.ts';
import type { Taxonomy } from '../backlog/taxonomy.ts';
import { type Category, STATUS } from '../config/config.ts';
import { showMeaning } from '../config/meanings.ts';
import type { ShownReading } from '../workflows/label-readings.ts';
import type { FileSource } from '../workflows/ports.ts';
import { packageFile } from './package.ts';

export const VENDORED_ACTION = '.github/actions/signalbox';
/** Keeps the file under its size limit. Any other label is still read by its words. */
const MAX_MEANINGS = 1000;
const CHECKOUT_STEP = /^ {6}# The Action is a copy[\s\S]*?(?=^ {6}- uses: \.\/)/m;

export async function template(name: string): Promise<string> {
  return (await readFile(packageFile(`templates/${name}`), 'utf8')).replaceAll('\r\n', '\n');
}

/** The starter file, with the meaning of each label that has one. */
export async function configFile(readings: ShownReading[], isObserving: boolean): Promise<string> {
  const meanings = readings.filter(({ meaning }) => meaning !== showMeaning({})).slice(0, MAX_MEANINGS);
  const table = stringify(new Map(meanings.map(({ label, meaning }) => [label, meaning])), { lineWidth: 0 });
  return (await template('signalbox.yml'))
    .replace('observe: false', `observe: ${isObserving}`)
    .replace('meanings: {}\n', (empty) =>
      meanings.length > 0 ? `meanings:\n${table.replace(/^(?=.)/gm, '    ')}` : empty,
    );
}

export interface WorkflowOptions {
  /** A published Action, with which there is no copy to check out. */
  action: string | undefined;
  ciWorkflows: string[];
}

export async function workflow({ action, ciWorkflows }: WorkflowOptions): Promise<string> {
  const text = (await template('workflow.yml')).replace('["CI"]', (usual) =>
    ciWorkflows.length > 0 ? JSON.stringify(ciWorkflows) : usual,
  );
  return action ? text.replace(CHECKOUT_STEP, '').replace(`./${VENDORED_ACTION}`, () => action) : text;
}

/** The names of the repository's workflows that run on pushes or pull requests. */
export async function ciWorkflowsIn(files: FileSource): Promise<string[]> {
  const paths = (await files.listFolder('.github/workflows')).filter((path) => /\.ya?ml$/i.test(path)).sort();
  return [...(await files.readFiles(paths))].flatMap(([path, content]) => {
    const document = parseDocument(content.kind === 'text' ? content.text : '');
    const name = String(document.get('name') ?? path);
    return /\b(?:push|pull_request)\b/.test(String(document.get('on'))) && !/^signalbox$/i.test(name)
      ? name
      : [];
  });
}

/** A form whose answers become labels, with this repository's own values. */
export function issueForm(taxonomy: Taxonomy): string {
  const area = (id: string, label: string, description: string, required: boolean): object => ({
    type: 'textarea',
    id,
    attributes: { label, description },
    validations: { required },
  });
  return stringify(
    {
      name: 'Task',
      description: 'A piece of work for a person or an agent',
      body: [
        area('goal', 'Goal', 'What should be true when this is done, and why?', true),
        area('acceptance', 'Acceptance criteria', 'A list of things that can be checked.', false),
        ...taxonomy.config.categories.flatMap((category) => dropdown(taxonomy, category) ?? []),
        area(
          'relationships',
          'Relationships',
          'One on each line, such as "Depends on #12", "Blocks #15" or "Part of #3".',
          false,
        ),
      ],
    },
    { lineWidth: 0, version: '1.1' },
  );
}

function dropdown(taxonomy: Taxonomy, category: Category): object | undefined {
  const { name, multiple, required } = category;
  const options = choicesFor(taxonomy, category).filter((choice) => {
    const value = taxonomy.valueCalled(category, choice);
    // The other statuses are reached later, or follow the graph.
    return name === 'status'
      ? value === STATUS.ready || value === STATUS.needsInvestigation
      : value !== undefined;
  });
  if (options.length === 0) return undefined;
  return {
    type: 'dropdown',
    id: name.replace(/[^\w-]/g, '-'),
    attributes: {
      label: name.charAt(0).toUpperCase() + name.slice(1),
      options,
      ...(multiple && { multiple }),
    },
    validations: { required },
  };
}
