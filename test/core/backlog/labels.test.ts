import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readLabels } from '../../../src/entry/library/index.ts';
import { cli, fromRows, ghExport, ranked, tempDir } from '../../support/cli.ts';

const words = (text: string) => text.split(' | ');
const cases = (table: Record<string, string>) =>
  Object.entries(table).flatMap(([meaning, labels]) => words(labels).map((label) => [label, meaning]));

/** What `doctor` says of each label, where a repository has all of these. */
async function meanings(labels: string[], config?: string): Promise<Record<string, string>> {
  const cwd = tempDir(config === undefined ? {} : { '.github/signalbox.yml': config });
  const { checks } = (await fromRows([{ number: 1, labels }], ['doctor', '--json'], { cwd })).json();
  const shown = checks.find(({ id }) => id === 'label-meanings').labels;
  return Object.fromEntries(shown.map(({ label, meaning }) => [label, meaning]));
}

describe('a label by itself', () => {
  it.each(
    cases({
      'priority critical':
        'CRITICAL | urgent | P-critical | team:urgent | p0 | P0-now | Pri: 0 | prio/highest | priority/critical-urgent | Priority: Blocker | very high priority | 🔥 P1 - Critical',
      'priority high':
        'HIGH | P-high | P1 | ops/p1 | important | priority/important-soon | priority: must have | high-priority | Priority (High) | prioridade: alta | 優先度:高 | severity: major',
      'priority medium': 'medium | P2 | priority/important-longterm | Priority: Normal | prio-2',
      'priority low':
        'Low | P-low | P5 | priority/backlog | nice to have | priority: later | priority: not urgent',
      'effort small':
        'XS | S | size/XS | T-shirt: S | easy | E-easy | effort: low | low effort | complexity:trivial | 3 hrs | 30 min | 1 point | sp:2 | effort/hours | difficulty: beginner | estimate: 1d',
      'effort medium':
        'M | size: M | E-medium | effort/days | 2 days | story points: 5 | 3 pts | complexity: moderate',
      'effort large':
        'XXL | size/XL | hard | effort: high | effort/weeks | 1 week | points/13 | High Complexity | size: extra large | x:size/large',
      done: 'done | status:completed | Status: Resolved | state/fixed | S-merged | released on next | pending release',
      dropped:
        "wontfix | Won't Fix | invalid | duplicate | S-duplicate | triage/not-planned | closed: inactive | works as intended | status: declined (too costly)",
      deferred: 'on hold | status: deferred | icebox | S-postponed | someday/maybe',
      blocked: 'blocked: upstream | blocked-by-vendor | upstream-blocked | status: blocked on legal',
      waiting:
        'needs-info | Needs More Info | more-information-needed | S-waiting-on-author | awaiting response | WaitingForInfo | needs: decision | triage/needs-information | cannot reproduce',
      'status blocked': 'Blocked | S-blocked | 🚧 state: blocked',
      'status in-progress': 'wip | In Progress | 2 - Doing | stage/active',
      'status ready-review':
        'in review | S-waiting-on-review | needs review | status: review | waiting for design review | has PR',
      epic: 'epic | Type: Epic | kind/epic | tracking issue | C-tracking-issue | umbrella',
      question: 'question | type: support | kind/question | C-question',
      component: 'area: cli | Area - Query Editor | area/blocked-users | component: review | module/low',
      status: 'status: confirmed | status:planning | status: needs test evidence',
      priority: 'priority: unassessed',
      nothing:
        'p-value | language/hi | p2p | P95 | e-mail | s-expression | A-parser | C-bug | 3D | blockchain | blocker | code-block | unblocked | not blocked | release-blocker | ' +
        'high-level | low-code | high availability | critical-path | non-critical | risk: high | confidence: low | minor | semver: major | priority-queue | needs-priority | ' +
        'size-limit | bundle size | status page | good first issue | needs tests | help wanted | review | auto-complete | error tracking | child-of-epic | epic: checkout | design: done',
    }),
  )('reads %s as %s', async (label, meaning) => {
    expect((await meanings([label]))[label]).toBe(meaning);
  });
});

describe('a label among its siblings', () => {
  it.each([
    [['W-medium', 'W-easy', 'W-hard'], 'effort medium'],
    [['W-medium', 'W-high', 'W-low'], 'priority medium'],
    [['Q-minor', 'Q-critical', 'Q-major'], 'priority low'],
    [['5', '1', '2', '3', '8'], 'effort medium'],
    [['complexity: 5', 'complexity: 1', 'complexity: 2', 'complexity: 3', 'complexity: 4'], 'effort large'],
    [['flow: testing', 'flow: doing', 'flow: done', 'flow: on hold'], 'status ready-review'],
    [['5', 'bug'], 'nothing'],
  ])('reads the first of %j as %s', async (labels, meaning) => {
    expect((await meanings(labels))[labels[0]]).toBe(meaning);
  });
});

describe('the order', () => {
  const order = async (...labels: string[][]) =>
    (await ranked(labels.map((each, index) => ({ number: index + 1, labels: each })))).order;

  it('keeps the steps of a scale that is finer than the values', async () => {
    expect(await order(['P5'], ['P4'], ['P3'], ['URGENT'], ['CRITICAL'])).toEqual([5, 4, 3, 2, 1]);
    expect(await order(['size/XXL'], ['size/L'], ['size/S'], ['size/XS'])).toEqual([4, 3, 2, 1]);
  });

  it('takes a severity for the priority only where there is none', async () => {
    expect(await order([], ['severity: critical', 'priority: low'], ['severity: high'])).toEqual([3, 1, 2]);
  });

  it('reports two values of one scale, and not two scales', async () => {
    const { problems } = await ranked([
      { number: 1, labels: ['size/XS', 'size/S'] },
      { number: 2, labels: ['size/S', 'difficulty: hard', 'status: confirmed', 'status: help wanted'] },
    ]);
    expect([problems(1), problems(2)]).toEqual([['doubled_label'], []]);
  });

  it('takes a priority and an effort from the text where no label gives one', async () => {
    const { ready } = await ranked([
      { number: 1, body: 'Priority: High / Medium / Low' },
      { number: 2, title: '[P0] Checkout is down', labels: ['P3'] },
      { number: 3, body: '**Priority:** High (release)\n**Estimated effort:** 3 hours' },
      { number: 4, title: 'bug(critical): Orders vanish' },
      { number: 5, body: '- Priority: High\n\n- Priority: Low' },
      { number: 6, body: '### Priority\n\nLow' },
      { number: 7, title: 'URGENT Sessions end too early (2 hours)' },
    ]);
    expect(ready.map(({ number, rationale }) => `${number} ${rationale}`)).toEqual([
      '4 critical priority (in its text), medium effort (assumed)',
      '7 critical priority (in its text), medium effort (assumed)',
      '3 high priority (in its text), small effort (in its text)',
      '1 medium priority (assumed), medium effort (assumed)',
      '5 medium priority (assumed), medium effort (assumed)',
      '2 low priority, medium effort (assumed)',
      '6 low priority (in its text), medium effort (assumed)',
    ]);
  });
});

describe('the configuration', () => {
  it('corrects a reading, in any letter case', async () => {
    const config =
      'labels:\n  meanings:\n    Urgent: nothing\n    ship-now: priority:critical\n    A-parser: component\n    kill: dropped';
    expect(await meanings(['urgent', 'Ship-Now', 'A-parser', 'kill'], config)).toEqual({
      urgent: 'nothing',
      'Ship-Now': 'priority critical',
      'A-parser': 'component',
      kill: 'dropped',
    });
  });

  it.each([
    ['priority hgh', 'names no priority. Use one of critical, high, medium, low.'],
    ['wating', 'Did you mean "waiting"?'],
  ])('refuses the meaning %s', (meaning, message) => {
    expect(() => readLabels([], { config: `labels:\n  meanings:\n    x: ${meaning}` })).toThrow(message);
  });

  it('brings back the fixed vocabulary', () => {
    expect(readLabels(['CRITICAL', 'area: cli', 'size/S'], { config: 'labels:\n  infer: no' })).toEqual({
      values: { effort: ['small'] },
      unknown: ['area: cli'],
    });
  });

  it('is written by init so that it changes no reading, whatever the labels are called', async () => {
    const part = fc.constantFrom(
      ...words('P | 1 | high | size | S | area | blocked | status | done | "x" | #y | 🔥 | *a | no | é'),
    );
    const label = fc
      .tuple(part, fc.constantFrom('', ': ', '/', '-', ' '), part)
      .map((parts) => parts.join(''));
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(label, { minLength: 5, maxLength: 30, selector: (each) => each.toLowerCase() }),
        async (labels) => {
          const cwd = tempDir({ 'issues.json': JSON.stringify(ghExport([{ number: 1, labels }])) });
          execFileSync('git', ['init', '-q'], { cwd });
          expect((await cli(['init', '--app', '--from', 'issues.json'], { cwd })).code).toBe(0);
          const config = readFileSync(join(cwd, '.github/signalbox.yml'), 'utf8');
          const read = await meanings(labels);
          expect(parse(config).labels.meanings).toEqual(
            Object.fromEntries(Object.entries(read).filter(([, meaning]) => meaning !== 'nothing')),
          );
          expect(readLabels(labels, { config })).toEqual(readLabels(labels));
        },
      ),
      { seed: 11, numRuns: 15 },
    );
  });
});
