import fc from 'fast-check';
import { type FakeRepo, GitHubError } from '../fake-github/index.ts';
import { reader, WELL_LABELLED } from './team.ts';

/*
 * The same edits are made in two repositories, so each has to mean the same in both. That leaves out
 * edits that answer Signalbox's own doing, such as reopening what it closed, or setting a label again
 * that it took off: where the webhook was lost, there is nothing to answer.
 */
const HAND_LINKED = 1;
const SUPERSEDABLE = [3, 6];
const CLOSABLE = [1, 2, 4, 5, 7];
const LABELS = [
  'component:backend',
  'priority:high',
  'priority:low',
  'priority:urgent',
  'effort:large',
  'status:in-progress',
  'status:ready-review',
  'status:needs-investigation',
  'bug',
];

const anyIssue = fc.integer({ min: 1, max: 7 });
const statement = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(
      fc.constantFrom('Depends on', 'Depends on', 'Blocks', 'Part of', 'Related to'),
      fc.integer({ min: 2, max: 7 }),
    ),
  },
  { weight: 1, arbitrary: fc.tuple(fc.constant('Supersedes'), fc.constantFrom(...SUPERSEDABLE)) },
);
const body = fc
  .tuple(
    fc.array(statement, { maxLength: 3 }),
    fc.constantFrom('', '', '### Priority\n\nCritical\n\n### Links'),
  )
  .map(([statements, form]) => [form, ...statements.map(([words, to]) => `${words} #${to}`)].join('\n\n'));

const opening = fc.record({
  do: fc.constant('open'),
  by: fc.constantFrom('alice', 'alice', 'alice', 'eve'),
  body,
  labels: fc.oneof(
    fc.constant(WELL_LABELLED),
    fc.subarray(WELL_LABELLED),
    fc.constant([...WELL_LABELLED.slice(0, 3), 'status:blocked']),
  ),
});
const edit = fc.oneof(
  opening,
  { weight: 3, arbitrary: fc.record({ do: fc.constant('edit'), n: anyIssue, body }) },
  {
    weight: 2,
    arbitrary: fc.record({
      do: fc.constant('label'),
      n: anyIssue,
      label: fc.constantFrom(...LABELS),
      by: fc.constantFrom('alice', 'alice', 'sorter[bot]'),
    }),
  },
  fc.record({ do: fc.constant('clear'), n: anyIssue, category: fc.constantFrom('component:api', 'effort') }),
  {
    weight: 2,
    arbitrary: fc.record({
      do: fc.constant('close'),
      n: fc.constantFrom(...CLOSABLE),
      reason: fc.constantFrom('completed', 'completed', 'not_planned', 'duplicate'),
      original: anyIssue,
    }),
  },
  fc.record({ do: fc.constant('reopen'), n: fc.constantFrom(...CLOSABLE) }),
  fc.record({ do: fc.constantFrom('link', 'unlink'), n: anyIssue }),
  fc.record({ do: fc.constant('comment'), n: anyIssue, text: fc.constantFrom('/component testing', '/why') }),
);

export function make(repo: FakeRepo, step, labelled: Set<string>) {
  const alice = repo.as('alice');
  const { n } = step;
  const actions = {
    open: () => repo.as(step.by).open({ title: 'Task', body: step.body, labels: step.labels }),
    edit: () => alice.edit(n, { body: step.body }),
    label() {
      if (!labelled.has(`${n} ${step.label}`)) repo.as(step.by).label(n, step.label);
      labelled.add(`${n} ${step.label}`);
    },
    clear() {
      for (const label of repo.issue(n).labels) if (label.startsWith(step.category)) alice.unlabel(n, label);
    },
    close: () =>
      alice.close(
        n,
        step.reason,
        step.reason === 'duplicate' && step.original !== n ? step.original : undefined,
      ),
    reopen: () => alice.reopen(n),
    link: () => alice.addBlocker(n, HAND_LINKED),
    unlink: () => alice.removeBlocker(n, HAND_LINKED),
    comment: () => alice.comment(n, step.text),
  };
  try {
    // Statements in its body could be mirrored against the links made by hand.
    if (step.do !== 'edit' || n !== HAND_LINKED) actions[step.do]();
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
  }
}

export function stateOf(repo: FakeRepo) {
  const { labels, standing, posts } = reader(repo);
  return repo.issues().map((n) => {
    const { state, blockedBy, parent } = repo.issue(n);
    return {
      n,
      state,
      labels: labels(n),
      blockedBy: blockedBy.toSorted(),
      parent,
      standing: standing(n),
      answers: posts(n, 'answer').length,
    };
  });
}

export const story = fc.tuple(
  fc.array(opening, { minLength: 5, maxLength: 6 }),
  fc.array(edit, { maxLength: 14, size: 'max' }),
);
