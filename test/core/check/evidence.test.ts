import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkEvidence, readEvidence } from '../../../src/core/check/evidence/index.ts';
import { plain } from '../../../src/lib/markdown/build.ts';
import { body, codes, facts } from './evidence-support.ts';

const fenced = (output: string): string => `- ✅ ´npm test´\n\n´´´\n${output}\n´´´`;

describe('the title', () => {
  test.each([
    '# Validation Evidence',
    '#### validation evidence',
    '## ✅ VALIDATION EVIDENCE',
    '## :test_tube: Validation Evidence:',
    '**Validation Evidence**',
    'Validation Evidence\n---',
    '<h2>Validation Evidence</h2>',
    '## 3. Validation Evidence 🧪',
    '<details><summary><b>Validation Evidence</b></summary>',
    '<details>\n<summary><h3>Validation Evidence</h3></summary>',
  ])('%j is read', (title) => expect(codes(body({ title }))).toEqual([]));

  test.each([
    '',
    'All tests pass.',
    `<!--\n${body()}\n-->`,
    `<!--\n${body()}`,
    `~~~\n${body()}\n~~~`,
    body().replace(/^/gm, '> '),
    `<details>\n<!--\n\n${body()}\n-->\n</details>`,
    'Validation evidence will follow.',
  ])('is missing from body %#', (text) => expect(codes(text)).toEqual(['no-evidence']));

  test('survives a BOM, CRLF and no-break spaces', () => {
    expect(codes(`\uFEFF${body().replaceAll('\n', '\r\n').replaceAll(' ', '\u00a0')}`)).toEqual([]);
  });
});

describe('the level', () => {
  test.each([
    'Validation Level: 2',
    '**Level**: 2',
    '**Level:** 2',
    'Level 2 - Integration',
    '### L2',
    'Level: L2',
    '### Integration',
    'Level: Integration',
    '### Level\n\n2 (Integration)',
    '- **Level**: ´2´',
    '| Level | 2 |\n|-|-|',
    '**Level 2**',
    '- [ ] Level 1\n- [x] Level 2\n- [ ] Level 3',
    '### Level\n- [ ] 1 (Docs only)\n- [x] 2 (Integration)\n- [ ] 3 (End to end)',
    'Level: [ ] 1 [x] 2 [ ] 3',
    '| Field | Value |\n|-|-|\n| Level | 2 |',
  ])('%j is 2', (level) => expect(readEvidence(facts(body({ level })).body)?.level).toBe(2));

  test.each([
    '',
    '### Level:',
    'Level: TBD',
    'Level: 1 / 2 / 3',
    'Level: [1|2|3]',
    'Level: <1-3>',
    'Level: 4',
    'Level: 22',
    '- [ ] Level 1\n- [ ] Level 2',
    '- Level 1\n- Level 2\n- Level 3',
    'Level: 1 (Docs) | 2 (Integration) | 3 (E2E)',
  ])('%j is none', (level) => expect(codes(body({ level }))).toEqual(['no-level']));

  test('below the least, names the path that sets it', () => {
    const messages = checkEvidence(facts(body({ level: 'Level: 1' }))).map(({ message }) => plain(message));
    expect(messages).toEqual(['The evidence is at level 1, but the change to `src/auth.ts` needs level 2.']);
  });
});

describe('commands', () => {
  test.each([
    ...['✅', '✔️', '☑️', '✓', ':white_check_mark:', '[x]', 'PASS:'].map((mark) => `- ${mark} ´npm test´`),
    '- ´npm test´ ✅',
    '- ✅ Command: ´npm test´',
    '- Command: ´npm test´\n- Result: ✅ 4 passed',
    '- ´npm test´ — passed',
    '✅ ´npm test´\n✅ ´npm run lint´',
    '- ✅ <code>npm test</code>',
    '- ✅ npm test (42 passed)',
    '| Command | Result |\n|-|-|\n| ´npm test´ | ✅ |',
    '| Command | Passed | Failed | |\n|-|-|-|-|\n| ´npm test´ | 12 | 0 | ✅ |',
    '<table><tr><td><code>npm test</code></td><td>✅</td></tr></table>',
    '- ´npm test´\n  - ✅ 42 passed',
    '´´´\n✅ npm test\n´´´',
    '- ✅ ´npm test´ 0 failed',
    '- ✅ ´npm test´ - no tests failed',
    '- ✅ ´npm test´ (3 failure cases covered)',
    '- ✅ ´npm test´ returns 404 error for unknown ids',
    '- ✅ ´npm test´\n\n´npm run e2e´ is not needed at this level.',
    '- ✅ ´npm test´ no failures',
    '- ✅ ´npm test´ 12 passed, 2 skipped',
    '- ✅ ´npm test -- failover --fail-fast´',
    '- ✅ ´npm test´ (handles 3 failed logins)',
    '- ✅ ´tsc´ (fixes 3 errors)',
    '- ✅ ´frobnicate --check´',
    '- ✅ ´echo ok´\n- ✅ ´npm test´',
    '- ✅ ´npm test´\n  - covers ´parseToken´',
    '- ✅ ´pytest´ 4 passed, 2 xfailed',
    '- ✅ ´cd api && npm test´',
    fenced('✓ should pass on 3 failed attempts\nTests: 0 failed, 12 passed'),
    fenced('✖ 3 problems (0 errors, 3 warnings)'),
    fenced('ok  \tapp/auth\t0.1s\n?   \tapp/cmd\t[no test files]'),
    fenced('Tests run: 4, Failures: 0, Errors: 0, Skipped: 1'),
  ])('%j passes', (commands) => expect(codes(body({ commands }))).toEqual([]));

  const faults: Record<string, string[]> = {
    'no-commands': [
      '',
      '- ✅ All tests pass',
      '- ✅ ´all tests pass´',
      '<!-- - ✅ ´npm test´ -->',
      '> - ✅ ´npm test´',
      '- ~~✅ ´npm test´~~',
    ],
    'command-failed': [
      '- ❌ ´npm test´',
      '- ´npm test´ :x:',
      '- [x] ❌ ´npm test´',
      '- ´npm test´: FAILED',
      '- ✅ ´npm test´\n- ❌ browser tests',
    ],
    'command-unmarked': [
      '- [ ] ´npm test´',
      '- ´npm test´',
      '- ✅ ´npm test´\n- ⚠️ ´npm run e2e´',
      '- [ ] ´npm test´ passes',
    ],
    'result-contradicted': [
      ...[
        '3 failed',
        '(2 errors)',
        '2 failed assertions',
        'FAIL',
        'exit code 1',
        '(not run)',
        '— skipped',
        'should pass',
        'no tests found',
        '10 passed, 1 failing',
        '11/12 passed',
        '´3 failed´',
        '0 tests',
      ].map((remark) => `- ✅ ´npm test´ ${remark}`),
      ...[
        'Tests: 3 failed, 9 passed',
        '--- FAIL: TestLogin',
        '# fail 2',
        'No tests found',
        'npm ERR! Missing script',
        '\u001b[31m3 failed\u001b[0m',
      ].map(fenced),
      '| Command | Exit code | |\n|-|-|-|\n| ´npm test´ | 1 | ✅ |',
      '- ✅ ´npm test´\n  - 2 tests failed but are unrelated',
      '- ✅ ´npm test´\n\n<details><summary>Log</summary>\n<pre>\n3 failed\n</pre>\n</details>',
      "- ✅ ´npm test´\n\nNote: I didn't actually run these.",
    ],
    placeholder: [
      'TODO',
      'TBD',
      'N/A',
      '´<command>´',
      '<command>',
      '[describe the command]',
      '´...´',
      '´command here´',
      '´npm test´ — X passed',
    ].map((text) => `- ✅ ${text}`),
    'proves-nothing': [
      'echo ok',
      'true',
      'npm test || true',
      'git status',
      'node --version',
      'echo "a && npm test"',
    ].map((text) => `- ✅ ´${text}´`),
  };
  test.each(Object.entries(faults).flatMap(([code, cases]) => cases.map((commands) => [commands, code])))(
    '%j is %s',
    (commands, code) => expect(codes(body({ commands }))).toEqual([code]),
  );

  test.each([
    ['npm test', []],
    ['CI=1 npm run test -- --coverage', []],
    ['npm run build && npm test', []],
    ['npm test:unit', ['required-command-missing']],
    ['npm test -- one.test.ts', ['required-command-missing']],
    ['npm test || true', ['required-command-missing']],
  ])('%j against a required `npm test` gives %j', (command, expected) => {
    const requiredCommands = { 1: ['npm run lint'], 2: ['npm test'], 3: ['npm run e2e'] };
    expect(codes(body({ commands: `- ✅ ´npm run lint´\n- ✅ ´${command}´` }), { requiredCommands })).toEqual(
      expected,
    );
  });

  test('a higher claim brings its own required commands', () => {
    const requiredCommands = { 1: [], 2: [], 3: ['npm run e2e'] };
    expect(codes(body({ level: 'Level: 3' }), { requiredCommands })).toEqual(['required-command-missing']);
  });
});

describe('Real-Service Evidence', () => {
  test.each([
    '´´´\n$ curl -i localhost/me\nHTTP/1.1 401\n{"error":"FAILED"}\n´´´',
    '![checkout](https://example.com/a.png)',
    '- ❌ expired token → 401, as expected',
    'None of the 50 requests to staging timed out.',
    'After 3 failed logins staging locks the account.',
  ])('%j passes', (real) => expect(codes(body({ real }))).toEqual([]));

  test.each([
    '',
    'N/A',
    'N/A - no services involved',
    'TODO',
    '...',
    '[describe what you ran]',
    '<!-- curl gave 200 -->',
    'Tested locally, works as expected.',
    'Will add after deploy',
    'Mocked the Stripe client',
    '- Database: TBD',
    '´´´\n´´´',
    '---\n\nThanks for reviewing!',
    '**Notes**: a small change',
    '🤖 Generated with a bot',
    '- [ ] Tested against staging',
  ])('%j is none', (real) => expect(codes(body({ real }))).toEqual(['no-real-service']));

  test.each(['- ❌ ´./smoke.sh´', '´´´\nTests: 2 failed, 3 passed\n´´´'])('%j is a failure', (real) => {
    expect(codes(body({ real }))).toEqual(['real-service-failed']);
  });

  test('is not needed at level 1', () => {
    expect(codes(body({ level: 'Level: 1', real: 'N/A' }), { least: { level: 1, path: undefined } })).toEqual(
      [],
    );
  });
});

describe('other facts', () => {
  const template = readFileSync('templates/pull_request_template.strict.md', 'utf8');
  const stamped = (rest: string): string =>
    body({ level: `Level: 2\n\nVerified at commit ´abc1234´${rest}` });

  test.each<[string, string, Parameters<typeof codes>[1], string[]]>([
    ['our template', template, { templates: [template] }, ['untouched-template']],
    ['our template, with none to compare', template, {}, ['no-level', 'no-commands', 'no-real-service']],
    ['a pre-ticked template', `Adds a flag.\n\n${body()}`, { templates: [body()] }, ['untouched-template']],
    [
      "a template's example account",
      body({ commands: '- ✅ ´pytest´' }),
      { templates: [body()] },
      ['no-real-service'],
    ],
    ['a filled template', body(), { templates: [template, ''] }, []],
    ['failed CI', body(), { failedChecks: ['test'] }, ['ci-contradicts']],
    ['a current stamp', stamped(''), {}, []],
    ['a dirty stamp', stamped(' (dirty)'), {}, ['dirty-stamp']],
    ['an old stamp', stamped(''), { changedSinceStamp: ['src/a.ts'] }, ['stale-stamp']],
    ['a foreign stamp', stamped(''), { changedSinceStamp: 'unknown-commit' }, ['stale-stamp']],
    ['a second section that fails', body() + body({ commands: '- ❌ ´pytest´' }), {}, ['command-failed']],
    ['a cross in another section', `${body()}\n## Before\n\n- ❌ ´npm test´`, {}, []],
  ])('%s', (_name, text, others, expected) => expect(codes(text, others)).toEqual(expected));
});

describe('a failure in words', () => {
  const said = (remark: string): string[] => codes(body({ commands: `- ✅ ´npm test´ ${remark}` }));
  test.each([
    'three tests are still red',
    '— 40 passed, 2 red',
    'seven tests failed',
    'two of them are broken',
    'login is still broken on Windows',
    'still failing',
    'the suite remains red',
    'no lint errors, but six specs fail',
  ])('%j contradicts the tick', (remark) => expect(said(remark)).not.toEqual([]));

  test.each([
    'no tests are red',
    'three tests were red before the fix',
    'nothing is still broken',
    'covers the red banner and two broken links',
    'bad input still fails closed',
    'red, then green',
  ])('%j does not', (remark) => expect(said(remark)).toEqual([]));
});
