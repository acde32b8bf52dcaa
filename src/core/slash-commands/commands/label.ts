import { code, paragraph, say, series } from '../../../lib/markdown/build.ts';
import { capitalised, slug } from '../../../lib/text/words.ts';
import { allowsTransition, LABEL_COMMANDS } from '../../backlog/labels/categories.ts';
import { choicesFor } from '../../backlog/labels/label-set.ts';
import { notAValue, valueList } from '../../backlog/wording/phrases.ts';
import { setField } from '../../reconcile/fields.ts';
import { noLabelFor, transitionRule } from '../../reconcile/notices.ts';
import type { LabelChange } from '../../tracker/marker.ts';
import { defineCommand, type IssueCall, type IssueOutcome, type Reply } from './command.ts';

export const labelCommands = LABEL_COMMANDS.map((name) => {
  const isList = name === 'component';
  return defineCommand({
    name,
    usage: isList ? 'VALUE…' : 'VALUE',
    help(taxonomy) {
      const values = valueList(choicesFor(taxonomy, taxonomy.category(name)));
      return isList ? say`${values}; ${code('-VALUE')} removes one` : values;
    },
    description: isList ? 'Adds components. `-VALUE` removes one.' : `Sets the ${name}.`,
    rights: 'triage',
    withoutRights: (argument) =>
      say`Setting labels takes triage rights, so ${code(`/${name} ${argument}`)} stands as a suggestion.`,
    reads: 'issue',
    onIssue: (call) => setLabel(name, call),
  });
});

function setLabel(name: string, { argument, issue: { number, labels }, situation }: IssueCall): IssueOutcome {
  const { taxonomy } = situation.backlog;
  const category = taxonomy.category(name);
  const choices = choicesFor(taxonomy, category);
  if (argument === '') return { refusal: say`${code(`/${name}`)} needs a value: ${valueList(choices)}.` };
  const title = capitalised(name);
  if (taxonomy.fields.has(category)) {
    const field = setField(taxonomy, number, category, argument.replace(/\.$/, ''));
    if (!field) return { refusal: notAValue(category, argument, choices) };
    // A label of the category would contradict the field, so it comes off.
    const change = { category: name, add: [], remove: [] };
    const reply: Reply = () => [paragraph(say`The field ${code(field.name)} is set.`)];
    return { field, change, reply };
  }
  const ownLabel = taxonomy.ownLabelCalled(category, argument);
  const own = ownLabel === undefined ? undefined : taxonomy.meaningOf(ownLabel);
  if (ownLabel !== undefined && own?.key === undefined) {
    // A status takes the place of the last. A label of a second scale, such as a severity, replaces nothing.
    const change = name === 'status' ? { category: name, add: [slug(ownLabel)], remove: [] } : undefined;
    const reply: Reply = () => [paragraph(say`${title}: ${change ? '' : 'added '}${code(ownLabel)}.`)];
    return { ownLabel, change, reply };
  }
  const isOneValue =
    !category.multiple || (!/^-|\s-|,/.test(argument) && taxonomy.valueTyped(category, argument));
  const change: LabelChange = { category: name, add: [], remove: [] };
  for (const word of isOneValue ? [argument] : argument.split(/(?<![:\s])[\s,]+/).filter(Boolean)) {
    const isRemoval = category.multiple && word.startsWith('-');
    const value = taxonomy.valueTyped(category, word.replace(category.multiple ? /^[+-]|\.$/g : /\.$/, ''));
    if (value === undefined) return { refusal: notAValue(category, word, choices) };
    if (!isRemoval && situation.usable.nameOf(category, value) === undefined)
      return { refusal: noLabelFor(category, value, [...taxonomy.labelsIn(category)]) };
    change[isRemoval ? 'remove' : 'add'].push(value);
  }

  const current = taxonomy.read(labels).values.get(name) ?? [];
  const [from] = current;
  const [to] = change.add;
  if (
    name === 'status' &&
    from &&
    to &&
    !current.some((value) => allowsTransition(taxonomy.config, value, to))
  ) {
    return { refusal: transitionRule(taxonomy.config, from, to) };
  }
  const reply: Reply = (backlog, issue) => {
    const values = backlog.labelsOf(issue).values.get(name) ?? [];
    const asked =
      name === 'status' && to && !values.includes(to) ? say` It follows this issue's blockers.` : '';
    return [paragraph(say`${title}: ${values.length > 0 ? series(values.map(code)) : 'none'}.${asked}`)];
  };
  return { change, reply };
}
