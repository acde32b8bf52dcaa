import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import type { Attention, Priorities } from '../backlog/priorities.ts';
import type { Ref } from '../backlog/ref.ts';
import {
  type Block,
  heading,
  LINE_BREAK,
  link,
  list,
  type Phrase,
  paragraph,
  reference,
  say,
} from '../markdown/build.ts';
import { count, shorten } from '../text/words.ts';
import { briefProblems, rationale, refList, waitChain } from './phrases.ts';

export interface Row {
  issue: Issue;
  note: Phrase;
}

export interface Section {
  id: 'ready' | 'high_leverage' | 'blocked' | 'needs_attention';
  title: string;
  total: number;
  rows: Row[];
  /** A closing line: what was left out, or why there is nothing. */
  footer: Phrase;
}

const MAX_SIDE_ROWS = 5;
const MAX_TITLE_LENGTH = 80;

/** The four lists, cut to size, for a comment or a terminal. `limit` is the number of ready issues. */
export function prioritySections(priorities: Priorities, limit: number): Section[] {
  const section = <Item extends { issue: Issue }>(
    id: Section['id'],
    title: string,
    items: Item[],
    note: (item: Item) => Phrase,
  ): Section => {
    const size =
      id === 'ready' ? limit : id === 'high_leverage' ? 3 : Math.max(MAX_SIDE_ROWS, Math.floor(limit / 2));
    const rows = items.slice(0, size).map((item) => ({ issue: item.issue, note: note(item) }));
    const rest = items.length - rows.length;
    return { id, title, total: items.length, rows, footer: rest > 0 ? say`and ${rest} more` : [] };
  };

  const ready = section('ready', 'Ready', priorities.ready, rationale);
  if (ready.total === 0) ready.footer = whyNothingIsReady(priorities);
  const isReady = new Set(priorities.ready);
  const leverage = section(
    'high_leverage',
    'High leverage',
    priorities.highLeverage,
    (weight) =>
      say`unblocks ${count(weight.unblocks, 'issue')}${isReady.has(weight) ? '' : ', already taken'}`,
  );
  const blocked = section(
    'blocked',
    'Blocked',
    priorities.blocked,
    ({ blockers, roots }) => say`waits on ${waitChain(blockers, roots)}`,
  );

  // A backlog that is new to the categories lacks labels everywhere; a line each would bury the rest.
  const onlyLacksLabels = ({ problems }: Attention): boolean =>
    problems.every(({ kind }) => kind === 'missing_label');
  const unlabelled = priorities.attention.filter(onlyLacksLabels);
  const isBulk = unlabelled.length > 3;
  const listed = isBulk
    ? priorities.attention.filter((entry) => !onlyLacksLabels(entry))
    : priorities.attention;
  const attention = section('needs_attention', 'Needs attention', listed, ({ problems }) =>
    briefProblems(problems),
  );
  if (isBulk) {
    const lead = attention.footer.length > 0 ? say`${attention.footer}. ` : [];
    attention.total = priorities.attention.length;
    attention.footer = say`${lead}Labels are missing on ${refList(
      unlabelled.map(({ issue }) => issue.ref),
      3,
    )}.`;
  }
  return [ready, leverage, blocked, attention].filter(({ id, total }) => id === 'ready' || total > 0);
}

export function whyNothingIsReady({ openCount, component }: Priorities): Phrase {
  if (openCount > 0) return say`Nothing is ready: every open issue is blocked, taken, on hold or a parent.`;
  return say`Nothing is ready: there are no open issues${component ? say` in ${component}` : ''}.`;
}

export function prioritiesMessage(backlog: Backlog, priorities: Priorities, limit: number): Block[] {
  // In a list GitHub swells each bare reference into its full title; a link with its own text stays short.
  const linked = (phrase: Phrase): Phrase =>
    phrase.flatMap((node) => {
      const url = node.type === 'issueReference' ? backlog.issue(node.value as Ref)?.url : undefined;
      return url ? link([node], url) : [node];
    });
  const row = ({ issue, note }: Row): Phrase => {
    const name = say`${reference(issue.ref)} ${shorten(issue.title, MAX_TITLE_LENGTH)}`;
    return say`${issue.url ? link(name, issue.url) : name}${LINE_BREAK}${linked(note)}`;
  };
  const scope = priorities.component ? say` in ${priorities.component}` : '';
  return prioritySections(priorities, limit).flatMap(({ id, title, total, rows, footer }) => [
    heading(say`${title}${id === 'ready' ? scope : ''} (${total})`),
    ...(rows.length > 0 ? [list(rows.map(row), id === 'ready')] : []),
    ...(footer.length > 0 ? [paragraph(footer)] : []),
  ]);
}
