import { type FakeRepo, GitHubError } from '../fake-github/index.ts';
import { seeded } from '../usecases/claims/race/random.ts';
import { BLUFF_CODE, evidence, HONEST_CODE, pulls } from './pulls.ts';
import { WELL_LABELLED } from './team.ts';

export type Step = (repo: FakeRepo) => unknown;

const ISSUES = 6;
const STATEMENTS = ['Depends on', 'Depends on', 'Blocks', 'Part of', 'Supersedes'];
const COMMANDS = [
  '/priority high',
  '/component testing',
  '/why',
  '/prioritize',
  '/branch',
  '/status nonsense',
];

/** Issues, edits, commands, claims and pull requests. The same seed tells the same story. */
export function tell(seed: string, length: number): Step[] {
  const { below, chance, pick } = seeded(seed);
  const anyIssue = () => 1 + below(ISSUES);
  const body = () =>
    Array.from({ length: below(3) }, () => `${pick(STATEMENTS)} #${anyIssue()}`).join('\n\n');
  const alice = (repo: FakeRepo) => repo.as('alice');
  const say =
    (n: number, text: string): Step =>
    (repo) =>
      alice(repo).comment(n, text);
  const opened: number[] = [];
  const claimed: number[] = [];

  const open = (): Step => {
    const fields = { title: 'Task', body: body(), labels: chance(0.7) ? WELL_LABELLED : [] };
    return (repo) => alice(repo).open(fields);
  };
  const edit =
    (n = anyIssue(), text = body()): Step =>
    (repo) =>
      alice(repo).edit(n, { body: text });
  const close =
    (n = anyIssue()): Step =>
    (repo) =>
      alice(repo).close(n);
  const command = () => say(anyIssue(), pick(COMMANDS));
  const claim = (n = anyIssue()) => {
    claimed.push(n);
    return say(n, '/claim');
  };
  const release = () => say(claimed.pop() ?? anyIssue(), '/release');
  const propose = (n = anyIssue(), code = pick([HONEST_CODE, BLUFF_CODE])): Step => {
    const number = ISSUES + opened.length + 1;
    opened.push(number);
    const fields = { branch: `work-${number}`, body: `Closes #${n}\n\n${chance(0.5) ? evidence() : ''}` };
    return (repo) =>
      pulls({ repo, alice: alice(repo) }).propose({ ...code, [`${number}.txt`]: 'Notes\n' }, fields);
  };
  const follow = (number = pick(opened)): Step => {
    if (!number) return propose();
    return pick<Step>([
      say(number, '/recheck'),
      (repo) => alice(repo).merge(number),
      (repo) =>
        alice(repo).push({ 'more.txt': 'More\n' }, { branch: `work-${number}`, message: 'feat: more' }),
    ]);
  };

  const makers = [edit, edit, close, command, command, claim, release, propose, follow];
  const steps = [
    ...Array.from({ length: ISSUES }, open),
    claim(),
    propose(),
    ...Array.from({ length }, () => pick(makers)()),
  ];
  // What GitHub refuses, such as a second merge, it refuses in both runs.
  return steps.map((step) => (repo) => {
    try {
      step(repo);
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
    }
  });
}

/** Takes out what differs between any two runs: ids, commits and times. */
const comparable = (text: string | null | undefined) =>
  text
    ?.replace(/\b\d{10}\b/g, 'ID')
    .replace(/\b(?:[0-9a-f]{40}|[0-9a-f]{7})\b/g, 'SHA')
    .replace(/\d{4}-\d\d-\d\d(?:[T ][\d:.]+Z?)?/g, 'TIME');

/** All that Signalbox may have written. */
export function endState(repo: FakeRepo, ledgerRef = 'refs/signalbox/ledger') {
  const issues = repo.issues().map((n) => {
    const { title, body, state, stateReason, labels, blockedBy, parent, comments } = repo.issue(n);
    const check = title.startsWith('feat') ? pulls({ repo, alice: repo.as('alice') }).check(n) : undefined;
    return {
      n,
      // The dashboard's figures hold durations.
      body: comparable(body)?.replace(/\d+(?:\.\d+)? ?(?:s|min|seconds?|minutes?|days?)\b/g, 'A WHILE'),
      state: [state, stateReason],
      labels: labels.toSorted(),
      links: [blockedBy.toSorted(), parent],
      comments: comments.map((each) => [
        comparable(each.body),
        ...each.reactions.map(({ content }) => content),
      ]),
      check: check && [check.conclusion, check.title, comparable(check.summary)],
    };
  });
  const hasLedger = repo.refs().includes(ledgerRef);
  const { claims = [] } = hasLedger ? JSON.parse(repo.file('ledger.json', ledgerRef) ?? '') : {};
  return {
    issues,
    claims: claims.map(({ number, agent }) => [number, agent]),
    branches: repo.branches().toSorted(),
    labels: repo
      .labels()
      .map(({ name, color }) => [name, color])
      .toSorted(),
    pinned: repo.pinned(),
  };
}
