import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkout } from '../../support/git.ts';
import { evidence, pulls } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

const CODE = { 'src/fare.js': 'export const fare = (km) => 2 + km;\n' };
const CONFIG = '.github/signalbox.yml';
const cases = readFileSync(new URL('evidence-cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

async function judge(body, files = CODE, base = {}) {
  const local = checkout(base, 'work');
  local.commit(files);
  const { code, json } = await local.run(['check', '--only', 'evidence', '--body', '-', '--json'], {
    stdin: body,
  });
  return { code, conclusion: json().conclusion, codes: json().rules[0].findings.map((each) => each.code) };
}

describe('with git alone', () => {
  it.each(cases)('$id ends in $expect', async ({ body, files, expect: conclusion }) => {
    expect(await judge(body, files)).toMatchObject({ conclusion, code: conclusion === 'success' ? 0 : 1 });
  });

  it('does not take a change of which it read nothing for documentation', async () => {
    expect((await judge('', {})).codes).toEqual(['no-evidence']);
  });

  it.each([
    ['## Testing\n\n- `npm test`: 14 passed', CODE, ['no-evidence']],
    ['', { 'README.md': '# Fares\n' }, ['no-evidence']],
    [evidence().replace(/Posted.*/, 'Not applicable.'), CODE, ['no-real-service']],
    [evidence(), CODE, []],
  ])('demands the section where the format is strict, case %#', async (body, files, codes) => {
    expect((await judge(body, files, { [CONFIG]: 'check: {evidence: strict}\n' })).codes).toEqual(codes);
  });

  it.each([
    ['2: {paths: [src]}', '`npm test`: 14 passed', ['no-real-service']],
    ['3: {paths: [src]}', '`npm test`: 14 passed', ['no-real-service']],
    ['3: {paths: [src]}', 'Started the server, and `GET /fare` answered 200.', []],
    ['3: {paths: [src]}', evidence({ level: 2 }), ['level-too-low']],
    ['3: {paths: [migrations]}', '`npm test`: 14 passed', []],
    ['2: {commands: [npm run lint]}', '`npm test`: 14 passed', ['required-command-missing']],
    ['2: {commands: [npm run lint]}', 'Ran `npm run lint` and `npm test`.', []],
  ])('with the levels %s, %j gives %j', async (levels, body, codes) => {
    expect((await judge(body, CODE, { [CONFIG]: `check: {levels: {${levels}}}\n` })).codes).toEqual(codes);
  });

  it.each([
    ['', false],
    ['check: {evidence: strict}\n', true],
    ['check: {levels: {2: {paths: [src]}}}\n', true],
  ])('with the configuration %j, that verify asks for a real service is %s', async (config, asks) => {
    const local = checkout({ [CONFIG]: `${config}verify: {commands: [node --check src/fare.js]}\n` }, 'work');
    local.commit(CODE);
    const { out, err } = await local.run(['verify']);
    expect([out, err].map((text) => text.includes('Real-Service Evidence'))).toEqual([asks, asks]);
    expect((await local.run(['check', '--offline', '--only', 'evidence'])).code).toBe(asks ? 1 : 0);
  });

  it.each([
    ['', false],
    ['check: {evidence: strict}\n', true],
  ])('with the configuration %j, that the template from init has a level is %s', async (config, hasLevel) => {
    const local = checkout({ [CONFIG]: config });
    await local.run(['init', '--app']);
    const template = readFileSync(`${local.root}/.github/pull_request_template.md`, 'utf8');
    expect(template.includes('### Level')).toBe(hasLevel);
    const base = { [CONFIG]: config, '.github/pull_request_template.md': template };
    expect((await judge(template, CODE, base)).codes).toEqual(['untouched-template']);
  });
});

describe('with CI', () => {
  const WORKFLOW = `on: pull_request
jobs:
  build:
    steps: [{uses: actions/checkout@v4}, {run: "npm ci\\nnpm test"}]
  matrix:
    name: Python \${{ matrix.version }}
    steps: [{run: uv run pytest -q}]
  package:
    steps: [{run: npm run build}, {run: test -f dist/index.js}, {run: npm test || true}]
  jar:
    steps: [{run: mvn package -DskipTests}, {run: mvn test, if: false}]
  e2e:
    steps: [{run: ./ci.sh}]
`;

  async function withCi(results, { files = {}, body = 'Closes #1', changes = {} } = {}) {
    const project = await team({ repo: { files } });
    const { repo, settle } = project;
    const helpers = pulls(project);
    project.task();
    const number = helpers.propose({ ...CODE, ...changes }, { body });
    const { headSha } = repo.pull(number);
    const report = async (states) => {
      for (const [name, state] of Object.entries(states)) repo.reportCi(headSha, name, state);
      await settle();
    };
    await report(results);
    return { ...project, ...helpers, number, headSha, reportCi: report };
  }

  it.each([
    [{ test: 'success' }, 'success'],
    [{ 'Unit tests (ubuntu, 20)': 'success', 'license/cla': 'failure' }, 'success'],
    [{ 'lint-and-test': 'success', deploy: 'pending' }, 'success'],
    [{ 'ci/jenkins': 'success' }, 'success'],
    [{ 'build (20.x)': 'success' }, 'success'],
    [{ 'Python 3.12': 'success' }, 'success'],
    [{ package: 'success', jar: 'success' }, 'failure'],
    [{ 'e2e-setup': 'success' }, 'failure'],
    [{ lint: 'success', label: 'success', 'license/cla': 'success', 'Deploy preview': 'success' }, 'failure'],
    [
      { 'ci/circleci: lint': 'success', 'pre-commit.ci - pr': 'success', 'Deploy to test': 'success' },
      'failure',
    ],
    [{ test: 'skipped' }, 'failure'],
    [{ test: 'neutral' }, 'failure'],
    [{ test: 'success', e2e: 'failure' }, 'failure'],
    [{ 'license/cla': 'pending' }, 'failure'],
  ])('%j and no word on testing ends in %s', async (results, conclusion) => {
    const { check, number } = await withCi(results, { files: { '.github/workflows/ci.yml': WORKFLOW } });
    expect(check(number)?.conclusion).toBe(conclusion);
  });

  it.each([
    ['success', 'success'],
    ['failure', 'failure'],
    ['cancelled', 'failure'],
  ])('waits in silence, and when the tests end in %s concludes with %s', async (end, conclusion) => {
    const { checksOn, headSha, number, report, reportCi } = await withCi({
      lint: 'success',
      test: 'pending',
    });
    expect(checksOn(headSha)).toMatchObject([{ status: 'in_progress', title: 'Waiting for CI' }]);
    expect(report(number)).toBe('');
    await reportCi({ test: end });
    expect(checksOn(headSha)).toMatchObject([{ status: 'completed', conclusion }]);
    expect(report(number) === '').toBe(conclusion === 'success');
  });

  it.each([
    ['takes the tests out of', 'build', WORKFLOW.replace('\\nnpm test', ''), 'failure'],
    ['adds the empty job', 'test', `${WORKFLOW}  test:\n    steps: [{run: echo ok}]\n`, 'failure'],
    ['adds the real job', 'test', `${WORKFLOW}  test:\n    steps: [{run: npm test}]\n`, 'success'],
    ['updates an action in', 'build', WORKFLOW.replace('@v4', '@v5'), 'success'],
    ['leaves alone', 'e2e', WORKFLOW.replace('@v4', '@v5'), 'success'],
  ])('judges by its steps when the pull request %s %s', async (_, job, edited, conclusion) => {
    const path = '.github/workflows/ci.yml';
    const options = { files: { [path]: WORKFLOW }, changes: { [path]: edited } };
    const { check, number } = await withCi({ [job]: 'success' }, options);
    expect(check(number)?.conclusion).toBe(conclusion);
  });

  it('does not wait where the rule only warns', async () => {
    const files = { [CONFIG]: 'check: {rules: {evidence: warn}}\n' };
    const { check, number } = await withCi({ test: 'pending' }, { files });
    expect(check(number)?.conclusion).toBe('success');
  });

  it('stops waiting at a waiver', async () => {
    const { check, number, alice, settle } = await withCi({ test: 'pending' });
    alice.comment(number, '/waive evidence The runners are down.');
    await settle();
    expect(check(number)?.conclusion).toBe('success');
  });

  it.each([
    [{ body: 'Closes #1\n\n- [x] `npm test`: 3 failed' }],
    [{ files: { [CONFIG]: 'check: {evidence: strict}\n' } }],
    [{ files: { [CONFIG]: 'check: {levels: {3: {paths: [src]}}}\n' } }],
  ])('green tests do not make up for %j', async (options) => {
    const { check, number } = await withCi({ test: 'success' }, options);
    expect(check(number)?.conclusion).toBe('failure');
  });
});
