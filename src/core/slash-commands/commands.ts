import { unique } from '../../lib/collections.ts';
import {
  type Block,
  code,
  type Phrase,
  paragraph,
  reference,
  say,
  series,
  withCodeSpans,
} from '../../lib/markdown/build.ts';
import { capitalised, slug } from '../../lib/text/words.ts';
import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import { allowsTransition, type Category } from '../backlog/labels/categories.ts';
import { choicesFor } from '../backlog/labels/label-set.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import { prioritize } from '../backlog/priorities.ts';
import { notAValue, valueList } from '../backlog/wording/phrases.ts';
import { prioritiesMessage } from '../backlog/wording/priorities.ts';
import { whyMessage } from '../backlog/wording/why.ts';
import type { FieldEffect, IssueEffect } from '../effects/effects.ts';
import { setField } from '../reconcile/fields.ts';
import type { Handled } from '../reconcile/issue-effects.ts';
import { withValues } from '../reconcile/labels.ts';
import { noLabelFor, post, transitionRule } from '../reconcile/notices.ts';
import type { Situation } from '../reconcile/situation.ts';
import { scheduleWork } from '../schedule/schedule-work.ts';
import { scheduleMessage } from '../schedule/wording.ts';
import type { History, HistoryEvent } from '../tracker/history.ts';
import type { LabelChange } from '../tracker/marker.ts';
import { localRef } from '../tracker/ref.ts';
import { branchLink } from '../trail/wording.ts';
import { graphMessage, helpMessage, mistypedHint } from './answers.ts';
import { MAX_COMMANDS, type SlashCommand } from './read-commands.ts';
import {
  answerEffects,
  answerMarker,
  type BranchOutcome,
  type ClaimOutcome,
  type Request,
} from './request.ts';

/** A reply is worded last, against the backlog as this pass leaves it. */
type Reply = (backlog: Backlog, issue: Issue) => Block[];
type Outcome =
  { reply: Reply; change?: LabelChange; ownLabel?: string; field?: FieldEffect } | { refusal: Phrase };

const DEFAULT_LIMIT = 5;
const MAX_LIMIT = 25;
const MAX_BODY_LENGTH = 65_536;

export function handleRequest(
  situation: CommandSituation,
  issue: Issue,
  history: History,
  request: Request,
): Handled {
  let labels = history.labels;
  const outcomes = request.commands.slice(0, MAX_COMMANDS).map((command) => {
    const outcome = run(situation, command, { ...issue, labels }, request);
    if ('change' in outcome && outcome.change) labels = applyChange(situation, labels, outcome.change);
    if ('ownLabel' in outcome && outcome.ownLabel) labels = unique([...labels, outcome.ownLabel]);
    return outcome;
  });
  if (request.commands.length > MAX_COMMANDS) {
    outcomes.push({ refusal: say`Only the first ${MAX_COMMANDS} commands in a comment are run.` });
  }

  const changes = outcomes.flatMap((outcome) => ('change' in outcome && outcome.change) || []);
  const isRefused = outcomes.some((outcome) => 'refusal' in outcome);
  const marker = answerMarker(request, isRefused, { changes });
  const mine = {
    at: Math.max(situation.now, (history.events.at(-1)?.at ?? 0) + 1),
    by: 'signalbox',
  } as const;
  const events: HistoryEvent[] = [
    ...history.events,
    ...labels
      .filter((l) => !history.labels.includes(l))
      .map((label) => ({ kind: 'labeled' as const, label, ...mine })),
    ...history.labels
      .filter((l) => !labels.includes(l))
      .map((label) => ({ kind: 'unlabeled' as const, label, ...mine })),
    { kind: 'comment', id: 0, author: '', body: '', marker, ...mine },
  ];

  const answer = (backlog: Backlog): IssueEffect[] => {
    const current = backlog.issue(issue.ref) ?? issue;
    const replies = outcomes.map((each) =>
      'refusal' in each ? [paragraph(each.refusal)] : each.reply(backlog, current),
    );
    let body = post(marker, replies.flat());
    while (body.length > MAX_BODY_LENGTH && replies.pop()) {
      body = post(marker, [...replies.flat(), paragraph(say`The rest did not fit in one comment.`)]);
    }
    return answerEffects(issue.number, request, body, isRefused);
  };
  const fields = outcomes.flatMap((outcome) => ('field' in outcome && outcome.field) || []);
  return { history: { ...history, labels, events }, fields, answer };
}

type CommandSituation = Situation & { config: { report: { agents: number } } };

/** The issues that commands such as `/why #12` ask about. */
export function issueAskedAbout(command: SlashCommand): number | undefined {
  const digits =
    (command.name === 'why' || command.name === 'graph') && /^#?([1-9]\d{0,8})\b/.exec(command.argument);
  return digits ? Number(digits[1]) : undefined;
}

function run(
  situation: CommandSituation,
  command: SlashCommand,
  issue: Issue,
  { mayWrite, branch, claims }: Request,
): Outcome {
  const { taxonomy } = situation.backlog;
  switch (command.name) {
    case 'mistyped':
      return { refusal: mistypedHint(command) };
    case 'help':
      return { reply: () => helpMessage(taxonomy, situation.config.disabledCommands) };
    case 'recheck':
    case 'waive':
      return { refusal: say`${code(`/${command.name}`)} works on a pull request.` };
    case 'claim':
    case 'release':
      return answerClaim(claims?.get(command));
    case 'branch':
      return answerBranch(branch);
    case 'why':
      return about(command, whyMessage);
    case 'graph':
      return about(command, graphMessage);
    case 'prioritize':
      return runPrioritize(taxonomy, command.argument);
    case 'plan':
      return runPlan(command.argument, situation.config.report.agents, situation.now);
    default:
      return runLabelCommand(situation, taxonomy.category(command.name), command.argument, issue, mayWrite);
  }
}

function answerClaim(outcome: ClaimOutcome | undefined): Outcome {
  if (!outcome) return { refusal: say`Claiming and releasing take triage rights.` };
  const text = withCodeSpans(outcome.text);
  return outcome.isRefused ? { refusal: text } : { reply: () => [paragraph(text)] };
}

function answerBranch(outcome: BranchOutcome | undefined): Outcome {
  if (!outcome) return { refusal: say`Creating a branch takes triage rights.` };
  const { name, result } = outcome;
  switch (result) {
    case 'closed':
      return { refusal: say`This issue is closed. Reopen it first.` };
    case 'no_base':
      return { refusal: say`There is no commit to branch from yet.` };
    case 'refused':
      return {
        refusal: say`GitHub refused to create ${code(name)}. That takes ${code('contents: write')}, and no rule against the name.`,
      };
    default: {
      const lead = result === 'created' ? 'Created' : 'This issue has a branch already:';
      return {
        reply: ({ snapshot }) => [
          paragraph(
            say`${lead} ${branchLink(snapshot.home, name)}. To work on it: ${code(`git fetch && git switch ${name}`)}`,
          ),
        ],
      };
    }
  }
}

function about(command: SlashCommand, message: Reply): Outcome {
  const number = issueAskedAbout(command);
  if (number === undefined && 'argument' in command && /[#/]\d/.test(command.argument)) {
    return {
      refusal: say`${code(`/${command.name}`)} takes an issue of this repository, such as ${code('#12')}.`,
    };
  }
  return {
    reply: (backlog, here) => {
      const ref = localRef(number ?? here.number);
      const issue = backlog.issue(ref);
      return issue && !issue.isPull
        ? message(backlog, issue)
        : [paragraph(say`${reference(ref)} is not an issue here.`)];
    },
  };
}

function runPrioritize(taxonomy: Taxonomy, argument: string): Outcome {
  const category = taxonomy.category('component');
  const words = argument.split(/\s+/).filter(Boolean);
  const limit = Number(words.findLast((word) => /^\d+$/.test(word)) ?? DEFAULT_LIMIT);
  const filter = words.filter((word) => !/^\d+$/.test(word)).join(' ');
  const component = filter === '' ? undefined : taxonomy.valueTyped(category, filter);
  if (filter !== '' && component === undefined) {
    return {
      refusal: say`${notAValue(category, filter, choicesFor(taxonomy, category))} For example: ${code(`/prioritize component:${category.values[0] ?? 'api'} 5`)}.`,
    };
  }
  if (limit < 1) return { refusal: say`Ask for 1 to ${MAX_LIMIT} issues.` };
  return {
    reply: (backlog) =>
      prioritiesMessage(backlog, prioritize(backlog, component), Math.min(limit, MAX_LIMIT)),
  };
}

function runPlan(argument: string, usualAgents: number, now: number): Outcome {
  const [, digits] = /^(?:(?:--)?agents[:= ] *)?([1-9]\d{0,8})(?: +agents?)?$/i.exec(argument) ?? [];
  if (argument !== '' && !digits)
    return { refusal: say`${code('/plan')} takes a number of agents, 1 or more, as in ${code('/plan 4')}.` };
  return { reply: (backlog) => scheduleMessage(scheduleWork(backlog, Number(digits ?? usualAgents), now)) };
}

function runLabelCommand(
  { backlog: { taxonomy }, usable }: Situation,
  category: Category,
  argument: string,
  { number, labels }: Issue,
  mayWrite: boolean,
): Outcome {
  const { name } = category;
  const choices = choicesFor(taxonomy, category);
  if (argument === '') return { refusal: say`${code(`/${name}`)} needs a value: ${valueList(choices)}.` };
  const title = capitalised(name);
  const suggestion = {
    refusal: say`Setting labels takes triage rights, so ${code(`/${name} ${argument}`)} stands as a suggestion.`,
  };
  if (taxonomy.fields.has(category)) {
    const field = setField(taxonomy, number, category, argument.replace(/\.$/, ''));
    if (!field) return { refusal: notAValue(category, argument, choices) };
    // A label of the category would contradict the field, so it comes off.
    const change = { category: name, add: [], remove: [] };
    const reply: Reply = () => [paragraph(say`The field ${code(field.name)} is set.`)];
    return mayWrite ? { field, change, reply } : suggestion;
  }
  const ownLabel = taxonomy.ownLabelCalled(category, argument);
  const own = ownLabel === undefined ? undefined : taxonomy.meaningOf(ownLabel);
  if (ownLabel !== undefined && own?.key === undefined) {
    // A status takes the place of the last. A label of a second scale, such as a severity, replaces nothing.
    const change = name === 'status' ? { category: name, add: [slug(ownLabel)], remove: [] } : undefined;
    const reply: Reply = () => [paragraph(say`${title}: ${change ? '' : 'added '}${code(ownLabel)}.`)];
    return mayWrite ? { ownLabel, change, reply } : suggestion;
  }
  const isOneValue =
    !category.multiple || (!/^-|\s-|,/.test(argument) && taxonomy.valueTyped(category, argument));
  const change: LabelChange = { category: name, add: [], remove: [] };
  for (const word of isOneValue ? [argument] : argument.split(/(?<![:\s])[\s,]+/).filter(Boolean)) {
    const isRemoval = category.multiple && word.startsWith('-');
    const value = taxonomy.valueTyped(category, word.replace(category.multiple ? /^[+-]|\.$/g : /\.$/, ''));
    if (value === undefined) return { refusal: notAValue(category, word, choices) };
    if (!isRemoval && usable.nameOf(category, value) === undefined)
      return { refusal: noLabelFor(category, value, [...taxonomy.labelsIn(category)]) };
    change[isRemoval ? 'remove' : 'add'].push(value);
  }
  if (!mayWrite) return suggestion;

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

function applyChange(
  situation: Situation,
  labels: string[],
  { category: name, add, remove }: LabelChange,
): string[] {
  const { taxonomy } = situation.backlog;
  const category = taxonomy.category(name);
  const current = category.multiple ? (taxonomy.read(labels).values.get(name) ?? []) : [];
  const values = unique([...current, ...add]).filter((value) => !remove.includes(value));
  // Only a command takes a status of the repository's own off.
  const isReplaced = (label: string): boolean => {
    const meaning = taxonomy.meaningOf(label);
    return (
      name === 'status' &&
      meaning?.category === category &&
      meaning.value !== undefined &&
      meaning.key === undefined
    );
  };
  return withValues(
    situation,
    labels.filter((label) => !isReplaced(label)),
    category,
    values,
  );
}
