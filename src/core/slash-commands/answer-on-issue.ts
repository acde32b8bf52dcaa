import { unique } from '../../lib/collections.ts';
import { code, paragraph, say } from '../../lib/markdown/build.ts';
import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import type { IssueEffect } from '../effects/effects.ts';
import type { Handled } from '../reconcile/issue-effects.ts';
import { withValues } from '../reconcile/labels.ts';
import { post } from '../reconcile/notices.ts';
import type { Situation } from '../reconcile/situation.ts';
import type { History, HistoryEvent } from '../tracker/history.ts';
import type { LabelChange } from '../tracker/marker.ts';
import type { CommandSituation, IssueOutcome, WriteResults } from './commands/command.ts';
import { MAX_COMMANDS } from './read-commands.ts';
import { answerEffects, answerMarker, type Request, runCommand } from './request.ts';

const MAX_BODY_LENGTH = 65_536;

export function answerOnIssue(
  situation: CommandSituation,
  issue: Issue,
  history: History,
  request: Request,
): Handled {
  let labels = history.labels;
  const outcomes = request.commands.slice(0, MAX_COMMANDS).map((typed) => {
    const outcome = runCommand<IssueOutcome>(typed, request, situation, (command, call) => {
      if (!command.onIssue) return { refusal: say`${code(`/${command.name}`)} works on a pull request.` };
      const written = request.written.get(typed);
      // Only a lack of rights keeps a write from being tried.
      if (command.write && written === undefined) return undefined;
      return command.onIssue(
        { ...call, issue: { ...issue, labels } },
        written as WriteResults[keyof WriteResults],
      );
    });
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
