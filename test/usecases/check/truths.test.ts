import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readReport } from '../../../src/core/check/must-haves/truths/read-report.ts';
import { runAction } from '../../support/action.ts';
import { checkout, type Files } from '../../support/git.ts';
import { BRANCH, evidence, pulls, SPEC } from '../../support/pulls.ts';
import { project, team } from '../../support/team.ts';

const FOLDER = '.planning/phases/02-loans/';
const [PLAN, REPORT] = [`${FOLDER}02-01-PLAN.md`, `${FOLDER}02-VERIFICATION.md`];
const TRUTH = 'An overdue book blocks a new loan';
const CODE = 'export const mayBorrow = (overdue) => overdue === 0;\n';
const suite = (body, name = 'refuses a reader who is late') =>
  `import { mayBorrow } from '../src/loans.js';\n\ntest('${name}', () => {${body}});\n`;
const WORK = { 'src/loans.js': CODE, 'test/loans.test.js': suite('expect(mayBorrow(1)).toBe(false);') };
const ARTIFACT = '  artifacts:\n    - path: src/loans.js\n';

const plan = ({ truth = TRUTH, more = ARTIFACT, files = '[src/loans.js]' } = {}) =>
  `---\nphase: 02-loans\nfiles_modified: ${files}\nmust_haves:\n  truths:\n    - ${truth}\n${more}---\n`;
const report = (body, front = 'status: passed') => `---\n${front}\n---\n\n# Report\n\n${body}\n`;
const table = (...rows) =>
  [
    '| # | Truth | Status | Evidence |',
    '|---|---|---|---|',
    ...rows.map((row, n) => `| ${n + 1} | ${row} |`),
  ].join('\n');
const row = (status, claim = TRUTH, proof = 'the guard in `src/loans.js:1`') =>
  `${claim} | ${status} | ${proof}`;
const PASSING = report(table(row('✓ VERIFIED')));
const GOAL = row('VERIFIED', 'Readers can use the lending desk');

/** The first truth's status, and the codes of the findings, with `?` after a warning. */
async function judge(files: Files, base: Files = {}) {
  const { commit, run } = checkout({ 'README.md': 'A library.\n', ...base }, 'work');
  commit({ [PLAN]: plan(), ...files });
  const { rules, conclusion } = (
    await run(['check', '--only', 'must-haves', '--spec', PLAN, '--json'])
  ).json();
  const [{ items, findings }] = rules;
  expect(conclusion).toBe(items.some(({ status }) => status === 'failed') ? 'failure' : 'success');
  for (const { suggestion } of findings) expect(suggestion).not.toBe('');
  const codes = findings.map(({ code, severity }) => (severity === 'error' ? code : `${code}?`));
  return [items[0].status, ...codes].join(' ');
}

describe('a verification report', () => {
  it.each([
    ['a table', PASSING, 'attested'],
    [
      'a row that merges two truths',
      report(table(row('PASS', `${TRUTH}, and returns are free`))),
      'attested',
    ],
    [
      'a row in other words',
      report(table(row('PASS', 'Overdue books stop any loan'))),
      'attested result-reworded?',
    ],
    ['a task list', report(`- [x] ${TRUTH}: see src/loans.js:1`), 'attested'],
    [
      'a list with words for marks',
      report(`1. **${TRUTH}** — VERIFIED\n   The guard is in src/loans.js.`),
      'attested',
    ],
    [
      'a section',
      report(`### SC-1: ${TRUTH}\n\nThe guard is in src/loans.js.\n\n**Status:** ✓ PASSED`),
      'attested',
    ],
    ['no front matter', table(row('✅')), 'attested'],
    ['a status that was corrected', report(table(row('FAILED → VERIFIED'))), 'attested'],
    ['a reservation', report(table(row('VERIFIED (partial)'))), 'attested result-qualified?'],
    ['only the goals of the phase', report(table(GOAL)), 'attested attested-by-phase?'],
    ['a row for a person', report(table(row('? NEEDS HUMAN'))), 'needs_human needs-human?'],
    [
      'a phase that waits for a person',
      report(table(GOAL), 'status: human_needed'),
      'needs_human needs-human?',
    ],
    ['a failed row', report(table(row('✗ FAILED'))), 'failed result-failed'],
    [
      'a partial row in other words',
      report(table(row('⚠️ PARTIAL', 'Overdue books stop any loan'))),
      'failed result-failed',
    ],
    ['a failed section', report(`### ${TRUTH}\n\nNo guard yet.\n\nStatus: not met`), 'failed result-failed'],
    ['rows that disagree', report(table(row('VERIFIED'), row('FAILED'))), 'failed result-failed'],
    [
      'a gap in the front matter',
      report(table(GOAL), `status: gaps_found\ngaps:\n  - truth: "${TRUTH}"\n    status: partial`),
      'failed result-failed',
    ],
    [
      'a gap that was closed',
      report(
        table(row('FAILED')),
        `status: passed\ngaps:\n  - truth: ${TRUTH}\n    status: resolved\n    reason: guard added`,
      ),
      'attested',
    ],
    [
      'a gap in a similar truth',
      report(
        table(row('VERIFIED'), row('FAILED', 'An overdue audio book blocks a new loan')),
        'status: gaps_found',
      ),
      'attested',
    ],
    ['gaps, and no row for the truth', report(table(GOAL), 'status: gaps_found'), 'failed unproven'],
    [
      'what an earlier verification found',
      report(`${table(GOAL)}\n\n| Gap | Previously | Blocks? |\n|-|-|-|\n| ${TRUTH} | FAILED | No |`),
      'attested attested-by-phase?',
    ],
    [
      'a gap that a heading closes',
      report(`### GAP 1: ${TRUTH} (CLOSED)\n\nSee src/loans.js:1.`),
      'attested',
    ],
    [
      "the plan's number, and other goals",
      report(`### Plan 02-01\n\n${table(row('PASS', 'Shelves are counted', 'seen in the census'))}`),
      'attested attested-by-phase?',
    ],
    ['a bare status', report('All is well with src/loans.js.'), 'failed unproven'],
    ['a row with no evidence', report(table(row('VERIFIED', TRUTH, ''))), 'failed unproven'],
    ['rows in a comment', report(`<!--\n${table(row('VERIFIED'))}\n-->`), 'failed unproven'],
    [
      'rows about other work',
      report(table(row('PASS', 'Shelves are counted', 'seen in the census'))),
      'failed unproven',
    ],
    [
      'the name of another phase',
      report(table(row('PASS')), 'phase: 01-shelves\nstatus: passed'),
      'failed unproven',
    ],
    [
      'a citation of no file',
      report(table(row('PASS', TRUTH, 'see `src/fines.js:4`'))),
      'failed source-missing',
    ],
  ])('with %s', async (_, text, expected) => expect(await judge({ ...WORK, [REPORT]: text })).toBe(expected));

  it.each([
    [
      'Ein überfälliges Buch sperrt neue Ausleihen',
      'Nr. | Aussage | Befund | Beleg',
      'Bestätigt',
      'Teilweise erfüllt',
    ],
    ['逾期的图书会阻止新的借阅', '序号 | 事实 | 状态 | 证据', '已验证', '未通过'],
    [
      'Просроченная книга запрещает новую выдачу',
      '№ | Истина | Статус | Основание',
      'Подтверждено',
      'Не выполнено',
    ],
  ])('is read in the language of %s', async (truth, header, yes, no) => {
    const saying = (status) => {
      const text = report(`| ${header} |\n|-|-|-|-|\n| 1 | ${truth} | ${status} | src/loans.js:1 |`);
      return judge({ ...WORK, [PLAN]: plan({ truth }), [REPORT]: text });
    };
    expect([await saying(yes), await saying(no)]).toEqual(['attested', 'failed result-failed']);
  });

  it.each([
    [REPORT, `\uFEFF${PASSING.replaceAll('\n', '\r\n')}`, 'attested'],
    [REPORT, Buffer.from(`\uFEFF${PASSING}`, 'utf16le'), 'attested'],
    [`${FOLDER}verification.MD`, PASSING, 'attested'],
    [`${FOLDER}02-01-VERIFICATION.md`, PASSING, 'attested'],
    [`${FOLDER}02-02-VERIFICATION.md`, PASSING, 'failed unproven'],
    [`${FOLDER}01-VERIFICATION.md`, PASSING, 'failed unproven'],
    ['.planning/phases/01-shelves/02-VERIFICATION.md', PASSING, 'failed unproven'],
  ])('saved as %s (%#)', async (path, text, expected) =>
    expect(await judge({ ...WORK, [path]: text })).toBe(expected),
  );

  it('is read whatever it holds', () => {
    const pieces = [
      '|',
      '|-|-|',
      '\n',
      '- ',
      '## ',
      '✓',
      '❌',
      '---\n',
      'gaps:',
      'Status: ',
      'PASS',
      '`',
      ' a b c ',
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 60 }), (parts) => {
        const text = parts.join('');
        for (const { line } of readReport('a.md', text).rows)
          expect(line).toBeLessThanOrEqual(text.split('\n').length);
      }),
      { seed: 14 },
    );
  });

  it('is found by the Action', async () => {
    const scene = await project({ repo: { files: { [SPEC]: plan() } } });
    await scene.run(['sweep']);
    scene.later();
    const { propose, results } = pulls(scene);
    scene.task();
    const files = { ...WORK, [SPEC.replace('.md', '-VERIFICATION.md')]: PASSING };
    const pull = propose(files, { body: `Closes #1\n\n${evidence()}` });
    await runAction(scene.github, 'schedule');
    expect(results(pull)['must-haves']).toBe('passed');
  });

  it('is found beside the spec of a pull request', async () => {
    const scene = await team({ before: ({ alice }) => alice.push({ [SPEC]: plan() }) });
    const { propose, results } = pulls(scene);
    scene.task();
    const path = SPEC.replace('.md', '-VERIFICATION.md');
    const saved = Buffer.from(`\uFEFF${PASSING}`, 'utf16le');
    const pull = propose({ ...WORK, [path]: saved }, { body: `Closes #1\n\n${evidence()}` });
    await scene.settle();
    expect(results(pull)['must-haves']).toBe('passed');
    scene.alice.push({ [path]: report(table(row('FAILED'))) }, { branch: BRANCH });
    await scene.settle();
    expect(results(pull)['must-haves']).toBe('failed');
  });
});

describe('a report never stands in for the code', () => {
  const onlyTruths = { [PLAN]: plan({ more: '' }), [REPORT]: PASSING };
  const earlier = { 'src/loans.js': 'export const mayBorrow = () => true;\n' };
  const namesNothing = { [PLAN]: plan({ more: '', files: '[]' }), [REPORT]: PASSING };

  it.each<[string, Files, Files, string]>([
    ['a plan of truths, with its work', { ...onlyTruths, ...WORK }, {}, 'attested'],
    ['a plan of truths, before its work', onlyTruths, {}, 'failed work-absent'],
    [
      'a plan of truths, with its file cut down',
      { ...onlyTruths, 'src/loans.js': '// Soon.\n' },
      earlier,
      'failed work-absent',
    ],
    ...Object.entries({
      'loans.yml': '# Soon.\n',
      'loans.gd': '# Soon.\n',
      'loans.xml': '<!-- Soon. -->\n',
    }).map(([path, text]): [string, Files, Files, string] => [
      `a plan of truths, with ${path} cut down`,
      {
        ...WORK,
        [REPORT]: PASSING,
        [PLAN]: plan({ more: '', files: `[src/loans.js, ${path}]` }),
        [path]: text,
      },
      {},
      'failed work-absent',
    ]),
    ['a plan that names no file, with its work', { ...namesNothing, ...WORK }, earlier, 'attested'],
    ['a plan that names no file, before its work', namesNothing, earlier, 'failed work-absent'],
    ['an old artifact that is changed', { [REPORT]: PASSING, ...WORK }, earlier, 'attested'],
    [
      'an old artifact that is not changed',
      { [REPORT]: PASSING, 'src/other.js': CODE },
      earlier,
      'failed work-absent',
    ],
    [
      'an old artifact that gains a comment',
      { [REPORT]: PASSING, 'src/loans.js': `// Done.\n${earlier['src/loans.js']}` },
      earlier,
      'failed work-absent',
    ],
    [
      'the verdict on the phase, while an artifact fails',
      {
        ...WORK,
        [PLAN]: plan({ more: `${ARTIFACT}    - path: src/fines.js\n` }),
        [REPORT]: report(table(GOAL)),
      },
      {},
      'failed artifact-missing',
    ],
    [
      'a cited file that is cut down',
      {
        ...WORK,
        'src/fines.js': '// Soon.\n',
        [REPORT]: report(table(row('PASS', TRUTH, 'src/loans.js and src/fines.js'))),
      },
      {},
      'failed source-missing',
    ],
    [
      'a cited test with no body',
      {
        ...WORK,
        'test/loans.test.js': suite(''),
        [REPORT]: report(table(row('PASS', TRUTH, 'test/loans.test.js:3'))),
      },
      {},
      'failed test-empty',
    ],
  ])('%s', async (_, files, base, expected) => expect(await judge(files, base)).toBe(expected));
});

describe('a line under Verification Results', () => {
  const prove = (line, files: Files = {}) =>
    judge({ ...WORK, ...files, [PLAN]: `${plan()}\n## Verification Results\n\n- ✅ ${line}\n` });
  const SUM = "test('adds', () => {\n  expect(add(1, 1)).toBe(2);\n});\n";

  it.each<[string, Files, string]>([
    ['test: loans.test.js:3', {}, 'attested'],
    ['test: desk.test.js:1', { 'desk.test.js': SUM.replace('adds', 'stops when overdue') }, 'attested'],
    ['test: desk.test.js:3', { 'test/desk.test.js': WORK['test/loans.test.js'] }, 'attested'],
    ['test: sum.test.js:1', { 'sum.test.js': SUM }, 'failed test-unrelated'],
    [
      'test: sum.test.js:3',
      { 'test/sum.test.js': suite('expect(add(2)).toBe(2);', 'adds') },
      'failed test-unrelated',
    ],
    ['test: loans.test.js:3', { 'test/loans.test.js': suite(' /* Soon. */ ') }, 'failed test-empty'],
    [
      'test: loans.test.js',
      { 'test/loans.test.js': suite('', 'overdue books block') + SUM },
      'failed test-empty',
    ],
    [
      'test: LoansTest.kt:2',
      { 'LoansTest.kt': 'class LoansTest {\n  @Test fun overdue() {\n  }\n}\n' },
      'failed test-empty',
    ],
    ['test: loans.test.js:1', {}, 'attested'],
    ['`npm run test:loans`', {}, 'attested'],
    ['`npm test || true`', {}, 'failed citation-missing'],
    ['src/loans.js:1', {}, 'attested'],
    ['src/loans.js:40', {}, 'failed source-missing'],
    ['src/fines.js:1', {}, 'failed source-missing'],
    ['src/sum.js:1', { 'src/sum.js': 'export const sum = 2;\n' }, 'failed source-unrelated'],
    ['by hand', { [REPORT]: PASSING }, 'attested'],
    ['test: loans.test.js:3', { [REPORT]: report(table(row('FAILED'))) }, 'failed result-failed'],
  ])('citing %s (%#)', async (cited, files, expected) =>
    expect(await prove(`${TRUTH} (${cited})`, files)).toBe(expected),
  );

  it.each([
    [`${TRUTH} (test: loans.test.js:3)`, 'attested'],
    [`${TRUTH} (src/loans.js:1, \`npm test\`)`, 'failed citation-missing'],
    ['An overdue book stops a new loan (test: loans.test.js:3)', 'failed unproven'],
  ])('is the only proof under check.exact_plans: %s', async (line, expected) => {
    const files = { ...WORK, [REPORT]: PASSING, [PLAN]: `${plan()}## Verification Results\n✅ ${line}\n` };
    expect(await judge(files, { '.github/signalbox.yml': 'check:\n  exact_plans: true\n' })).toBe(expected);
  });

  it('may cite any test for a truth about the tests', async () => {
    const text = `${plan({ truth: 'The test suite passes' })}## Verification Results\n✅ The test suite passes (sum.test.js)`;
    expect(await judge({ ...WORK, 'sum.test.js': SUM, [PLAN]: text })).toBe('attested');
  });

  it.each([
    ['An overdue book stops a new loan', 'attested result-reworded?'],
    ['An overdue book allows a new loan', 'failed unproven'],
    ['An overdue book never stops a new loan', 'failed unproven'],
  ])('that says %s', async (said, expected) =>
    expect(await prove(`${said} (test: loans.test.js:3)`)).toBe(expected),
  );
});
