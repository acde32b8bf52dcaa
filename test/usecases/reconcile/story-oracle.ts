import { expect } from 'vitest';
import type { FakeRepo } from '../../fake-github/index.ts';
import { reader } from '../../support/team.ts';

/*
 * Two runs of a story also agree when Signalbox does nothing, or the same wrong thing twice. This oracle
 * works out from the documented rules, with no code from src, what must hold at the end of one run. Where
 * the answer depends on the order of the edits it says nothing, and leaves that to the comparison.
 */

export const RULES = ['blocked', 'free', 'linked', 'parent', 'superseded', 'triage', 'answered'] as const;
export type Rule = (typeof RULES)[number];

interface Facts {
  /** Issues whose authors have no triage rights. */
  byStrangers?: number[];
  /** Issues whose status a person has set, or has had them opened as blocked. */
  withChosenStatus?: number[];
  /** Issues that Signalbox has never had a reason to look at, or found at its installation. */
  old?: number[];
  /** The issue that people make a native blocker of others. */
  linkedByHand?: number;
  mirrors?: boolean;
}

const STATEMENT = /^(Depends on|Blocks|Part of|Supersedes) #(\d+)$/gm;
const CATEGORIES = ['component', 'priority', 'effort', 'status'];

/** The facts that a story of `support/story.ts` leaves outside the issues. It opens its first issue as `first`. */
export function factsOf(steps, first: number): Facts {
  const opened = steps
    .filter((step) => step.do === 'open')
    .map((step, index) => ({ ...step, n: first + index }));
  const setsStatus = ({ label, labels }) =>
    label?.startsWith('status:') || labels?.includes('status:blocked');
  return {
    byStrangers: opened.filter(({ by }) => by === 'eve').map(({ n }) => n),
    withChosenStatus: [...opened, ...steps].filter(setsStatus).map(({ n }) => n),
    linkedByHand: 1,
  };
}

function reachable(start: number, next: (n: number) => number[]): number[] {
  const found = new Set(next(start));
  for (const n of found) for (const other of next(n)) found.add(other);
  return [...found];
}

/** Returns a rule's name for each time that it applied, so that a test can show that its stories reach them. */
export function expectRulesHold(repo: FakeRepo, facts: Facts = {}): Rule[] {
  const { byStrangers = [], withChosenStatus = [], old = [], linkedByHand, mirrors = true } = facts;
  const { standing, posts } = reader(repo);
  const tasks = repo.issues().filter((n) => !/^feat|dashboard/i.test(repo.issue(n).title));
  const isOpen = (n: number) => tasks.includes(n) && repo.issue(n).state === 'open';
  const said = (n: number, words: string) =>
    !tasks.includes(n) || (words !== 'Depends on' && byStrangers.includes(n))
      ? []
      : [...repo.issue(n).body.matchAll(STATEMENT)]
          .flatMap(([, each, to]) => (each === words ? Number(to) : []))
          .filter((to) => to !== n);
  const saying = (words: string, n: number) => tasks.filter((other) => said(other, words).includes(n));
  const native = (n: number) => repo.issue(n).blockedBy.map((ref) => Number(ref.slice(1)));
  const declared = (n: number) => [...said(n, 'Depends on'), ...saying('Blocks', n)];
  const blockers = (n: number) =>
    tasks.includes(n) ? [...declared(n), ...native(n).filter((to) => to === linkedByHand)] : [];
  const ancestors = (n: number) => reachable(n, (each) => said(each, 'Part of'));
  const superseders = (n: number) => saying('Supersedes', n);

  const applied: Rule[] = [];
  for (const n of tasks) {
    const { labels, state, stateReason, parent, comments } = repo.issue(n);
    const check = (rule: Rule, actual: unknown, isExercised = true) => {
      if (isExercised) applied.push(rule);
      return expect(actual, `the rule "${rule}" on #${n}`);
    };

    const commands = comments.filter(({ author, body }) => author === 'alice' && body.startsWith('/'));
    const unanswered = commands.filter(
      ({ id, reactions }) =>
        reactions.length === 0 && !comments.some(({ body }) => body.includes(`"to":${id}`)),
    );
    check('answered', unanswered, commands.length > 0).toEqual([]);
    check('answered', posts(n, 'answer').length, false).toBeLessThanOrEqual(commands.length);

    if (superseders(n).length > 0 && !reachable(n, superseders).includes(n))
      check('superseded', state).toBe('closed');
    else if (superseders(n).length === 0 && posts(n, 'superseded').length > 0)
      check('superseded', [state, stateReason], false).not.toEqual(['closed', 'not_planned']);
    if (!isOpen(n)) continue;

    const waitsOn = blockers(n).filter((to) => isOpen(to) && !ancestors(n).includes(to));
    const isFree = [n, ...ancestors(n)].every((each) =>
      blockers(each).every((to) => tasks.includes(to) && repo.issue(to).stateReason === 'completed'),
    );
    if (!withChosenStatus.includes(n)) {
      const statuses = labels.filter((label) => label.startsWith('status:'));
      if (waitsOn.length > 0) check('blocked', statuses).toEqual(['status:blocked']);
      if (isFree) check('free', statuses, blockers(n).length > 0).not.toContain('status:blocked');
    }
    if (!old.includes(n)) {
      for (const to of waitsOn) check('blocked', standing(n), false).toMatch(new RegExp(`#${to}\\b`));
      const lacksLabel = CATEGORIES.some((name) => !labels.some((label) => label.startsWith(`${name}:`)));
      if (lacksLabel) check('triage', labels).toContain('needs-triage');
      else check('triage', labels, false).not.toContain('needs-triage');
    }

    // GitHub refuses two issues that block each other, and holds one parent.
    const mirrored = native(n).filter((to) => to !== linkedByHand);
    const due = waitsOn.filter((to) => to !== linkedByHand && !blockers(to).includes(n));
    const parents = said(n, 'Part of');
    check('linked', mirrors ? declared(n) : [], false).toEqual(expect.arrayContaining(mirrored));
    check('parent', [undefined, ...(mirrors ? parents.map((to) => `#${to}`) : [])], false).toContain(parent);
    if (!mirrors) continue;
    check('linked', mirrored, due.length > 0).toEqual(expect.arrayContaining(due));
    if (parents.length === 1 && tasks.includes(parents[0]) && !ancestors(n).includes(n))
      check('parent', parent).toBe(`#${parents[0]}`);
  }
  return applied;
}
