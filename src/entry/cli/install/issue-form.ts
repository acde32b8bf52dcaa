import { isScalar, isSeq, parseDocument, Scalar, stringify, visit } from 'yaml';
import { type Category, STATUS } from '../../../core/backlog/labels/categories.ts';
import { choicesFor } from '../../../core/backlog/labels/label-set.ts';
import type { Taxonomy } from '../../../core/backlog/labels/taxonomy.ts';
import { unique } from '../../../lib/collections.ts';
import { capitalised } from '../../../lib/text/words.ts';
import { yamlText } from './merge-yaml.ts';

/** GitHub refuses a form that offers this. It adds the choice itself to a dropdown that is not required. */
const RESERVED_OPTION = /^\s*none\s*$/i;

/** A form whose answers become labels, with this repository's own values. */
export function issueForm(taxonomy: Taxonomy): string {
  const area = (id: string, label: string, description: string, required: boolean): object => ({
    type: 'textarea',
    id,
    attributes: { label, description },
    validations: { required },
  });
  const ids = new Set(['goal', 'acceptance', 'relationships']);
  return stringify(
    {
      name: 'Task',
      description: 'A piece of work for a person or an agent',
      body: [
        area('goal', 'Goal', 'What should be true when this is done, and why?', true),
        area('acceptance', 'Acceptance criteria', 'A list of things that can be checked.', false),
        ...taxonomy.config.categories.flatMap((category) => dropdown(taxonomy, category, ids) ?? []),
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

/** `ids` are those that are taken, and gains this one's. */
function dropdown(taxonomy: Taxonomy, category: Category, ids: Set<string>): object | undefined {
  const { name, multiple, required } = category;
  const choices = choicesFor(taxonomy, category).filter((choice) => {
    const value = taxonomy.valueCalled(category, choice);
    // The other statuses are reached later, or follow the graph.
    return name === 'status'
      ? value === STATUS.ready || value === STATUS.needsInvestigation
      : value !== undefined;
  });
  const options = unique(choices.map((choice) => choice.trim())).filter(
    (choice) => choice && !RESERVED_OPTION.test(choice),
  );
  if (options.length === 0) return undefined;
  let id = name.replace(/[^\w-]/g, '-');
  while (ids.has(id)) id += '_';
  ids.add(id);
  return {
    type: 'dropdown',
    id,
    attributes: {
      label: capitalised(name),
      options: options.map(quoted),
      ...(multiple && { multiple }),
    },
    validations: { required: required && !choices.some((choice) => RESERVED_OPTION.test(choice)) },
  };
}

/** GitHub reads the file with Ruby, to which a bare `:api` or `1,000` is no string. */
function quoted(text: string): Scalar {
  return Object.assign(new Scalar(text), { type: Scalar.QUOTE_DOUBLE });
}

/** Mends a form that an earlier release wrote. Any other comes back as it is. */
export function withoutReservedOptions(form: string): string {
  const document = parseDocument(form, { version: '1.1' });
  let isMended = false;
  visit(document, {
    Map(_key, field) {
      const options = field.getIn(['attributes', 'options']);
      if (field.get('type') !== 'dropdown' || !isSeq(options)) return;
      const allowed = options.items.filter(
        (item) => !(isScalar(item) && RESERVED_OPTION.test(String(item.value))),
      );
      if (allowed.length === options.items.length) return;
      isMended = true;
      options.items = allowed;
      field.deleteIn(['validations']);
      return allowed.length === 0 ? visit.REMOVE : undefined;
    },
  });
  return isMended && document.errors.length === 0 ? yamlText(document) : form;
}
