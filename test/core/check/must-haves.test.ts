import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  checkMustHaves,
  type Facts,
  filesNeeded,
  findWeakening,
  issuesNamed,
  MAX_READ_ROUNDS,
  readMustHaves,
} from '../../../src/core/check/must-haves/index.ts';
import { readSource } from '../../support/source.ts';

const home = { repo: 'acme/shop', host: 'github.com' };
const FILES: Record<string, string> = {
  Dockerfile: 'FROM node\n',
  'src/reset.ts': '// Calls audit later.\nexport function reset() {\n  sendMail();\n}\nfunction local() {}\n',
  'src/index.ts': "export * from './reset.js';\nexport { ghost } from './reset.js';\n",
  'src/outside.ts': "export * from 'zod';\n",
  'src/routes.ts': "import { reset } from './reset.js';\nreset(); // audit()\nfetch('/api/chat');\n",
  'src/empty.py': '#!/usr/bin/env python\n"""Soon."""\n',
  'src/Mail.kt': 'class Mail',
  'src/Mail.java': 'public class Mail { private void hide() {} }\n',
  'app/[id]/page.tsx': 'export default function Page() { return <p /> }\n',
  'test/auth.test.ts': [
    "import { it } from 'vitest';",
    "it('rejects expired tokens', () => {",
    '  expect(check(old)).toBe(false);',
    '});',
    "it.skip('locks accounts', () => {});",
    "// it('logs out', () => {",
    '//   expect(1).toBe(1);',
    '// });',
  ].join('\n'),
  'test/plain.js': "const assert = require('assert');\n\nassert.equal(check(expired), false);\n",
  'test/plain.py': 'import auth\n\ndef main():\n    assert auth.rejects(old)\n\nmain()\n',
  'test/helper.js': "import assert from 'assert';\nexport function same(a, b) {\n  assert.equal(a, b);\n}\n",
  'test/idle.js': "import assert from 'assert';\nrun();\n// assert.ok(run());\n",
  'tests/test_auth.py': 'import auth\n\nclass TestAuth:\n    def test_expired(self):\n        assert auth\n',
};

const specOf = (yaml: string): string => `---\nmust_haves:\n  ${yaml}\n---\n`;

/** The codes of the findings, or else the statuses of the items. */
function verdict(spec: string, body = '', facts: Partial<Facts> = {}): string {
  const mustHaves = readMustHaves([
    { path: 'spec.md', text: spec },
    { path: undefined, text: body },
  ]);
  const paths = new Set(Object.keys(FILES));
  const [contents, sources] = [new Map(), new Map()];
  for (let round = 0; round < MAX_READ_ROUNDS; round++)
    for (const path of filesNeeded(mustHaves, paths, sources).filter((each) => !sources.has(each))) {
      contents.set(path, { kind: 'text', text: FILES[path] ?? '' });
      sources.set(path, readSource(path, FILES[path] ?? ''));
    }
  const { items, findings } = checkMustHaves(mustHaves, {
    files: { paths, contents, sources },
    home,
    closes: ['#1'],
    isMerged: false,
    issueStates: undefined,
    ...facts,
  });
  return (findings.length > 0 ? findings.map(({ code }) => code) : items.map(({ status }) => status)).join(
    ' ',
  );
}

describe('reading', () => {
  const yaml = 'must_haves:\n  artifacts: [Dockerfile]';
  it.each([
    [`\`\`\`yaml\n${yaml}\n\`\`\``, 'verified'],
    ['\uFEFF---\r\nMust-Haves:\r\n  Artifacts: [Dockerfile]\r\n---\r\n', 'verified'],
    [`<!--\n\`\`\`yaml\n${yaml}\n\`\`\`\n-->`, ''],
    ['---\rmust_haves:\r  artifacts: [Dockerfile]\r---\r', 'verified'],
    ['---\nmust_haves:\n\u00a0\u00a0artifacts:\n\u00a0 \u00a0 -\u00a0Dockerfile\n---\n', 'verified'],
    ['```yaml\na: [\n```', ''],
    [`---\n${yaml}`, 'bad-yaml'],
    [specOf('truths: ["a'), 'bad-yaml'],
    [specOf('truths: []'), 'must-haves-empty'],
    [specOf('artifact: [Dockerfile]'), 'unknown-key'],
    [specOf('artifacts: [{path: Dockerfile, min_line: 9}]'), 'unknown-key artifact-too-short'],
    [specOf('artifacts: [{path: Dockerfile, min_lines: many}]'), 'must-haves-invalid'],
    [specOf('truths: [TODO, "<what holds>", "..."]'), 'placeholder placeholder placeholder'],
    ['---\nmust_have:\n  truths: [a]\n---', 'unknown-key unproven'],
  ])('%j', (spec, expected) => expect(verdict(spec)).toBe(expected));

  it('gives the file and line', () => {
    const { findings } = readMustHaves([
      { path: 'spec.md', text: '# A\n```yaml\nmust_haves:\n  truth: [a]\n```' },
    ]);
    expect(findings).toMatchObject([{ file: 'spec.md', line: 4 }]);
  });

  it('never passes a declaration with nothing checked', () => {
    const pieces = [
      'truths:',
      'artifacts:',
      'key_links:',
      'path: ',
      'from: ',
      '\n  ',
      '\n    - ',
      ...'[]{}"*&#a, ',
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces)), (parts) => {
        expect(verdict(specOf(parts.join('')))).not.toBe('');
      }),
      { seed: 3, numRuns: 1000 },
    );
  });
});

it.each([
  ['"`./src/reset.ts` with mail"', 'verified'],
  ['Dockerfile for production', 'verified'],
  ['src/', 'verified'],
  ['"src/**/*.ts"', 'verified'],
  ['{path: "app/[id]/page.tsx", exports: [default]}', 'verified'],
  ['src/Reset.ts', 'artifact-missing'],
  ['../src/reset.ts', 'artifact-missing'],
  ['src/reset.ts and src/gone.ts', 'artifact-missing'],
  ['src/empty.py', 'artifact-empty'],
  ['A migration guide', 'unproven'],
  ['Unit tests for src/reset.ts', 'unproven'],
  ['Password reset in src/reset.ts', 'verified'],
  ['Password reset (src/gone.ts)', 'artifact-missing'],
  ['{path: src/reset.ts, provides: mail, min_lines: 5, exports: [reset], contains: sendMail}', 'verified'],
  [
    '{path: src/reset.ts, min_lines: 6, exports: [local, res], contains: audit}',
    'artifact-too-short export-missing export-missing contains-missing',
  ],
  ['{path: src/index.ts, exports: [reset]}', 'verified'],
  ['{path: src/index.ts, exports: [ghost, local]}', 'export-missing export-missing'],
  ['{path: src/outside.ts, exports: [z]}', 'export-unknown'],
  ['{path: src/Mail.java, exports: [Mail]}', 'verified'],
  ['{path: src/Mail.kt, exports: [Mail]}', 'attested'],
  ['{path: src/Mail.java, exports: [hide]}', 'export-missing'],
])('artifact %s', (item, expected) => expect(verdict(specOf(`artifacts:\n    - ${item}`))).toBe(expected));

describe('links', () => {
  const linkSpec = (item: string): string => specOf(`key_links:\n    - ${item}`);
  it.each([
    ["to: src/reset.ts, pattern: 'reset\\('", 'verified'],
    ["to: src/reset.ts, pattern: 'audit\\('", 'link-not-found'],
    ["to: src/reset.ts, pattern: 'reset('", 'pattern-invalid'],
    ["to: src/reset.ts, pattern: 'a(?=b)'", 'pattern-invalid'],
    ["to: src/reset.ts, pattern: 'x|'", 'pattern-trivial'],
    ["to: src/reset.ts, pattern: '.+'", 'pattern-trivial'],
    ['to: src/gone.ts, pattern: reset', 'link-file-missing'],
    ['to: src/reset.ts, via: import', 'verified'],
    ['to: src/outside.ts', 'link-not-found'],
    ['to: /api/chat', 'verified'],
    ['to: database, pattern: fetch', 'verified'],
  ])('%s', (rest, expected) => expect(verdict(linkSpec(`{from: src/routes.ts, ${rest}}`))).toBe(expected));

  const issueStates: Facts['issueStates'] = new Map([
    ['#2', 'done'],
    ['#3', 'open'],
  ]);
  it.each<[string, Partial<Facts>, string]>([
    ['Issue #1 closed with validation evidence', {}, 'deferred'],
    ['Issue #2 closed', {}, 'left_to_app'],
    ['Issue #2 closed', { issueStates }, 'verified'],
    ['Issue #3 closed', { issueStates }, 'issue-state'],
    ['Issue #4 closed', { issueStates }, 'issue-unknown'],
    ['PR merged to main', {}, 'deferred'],
    ['PR merged to main', { isMerged: true }, 'verified'],
    ['Settings merged with defaults', {}, 'unproven'],
  ])('%s, given %j', (item, facts, expected) => expect(verdict(linkSpec(item), '', facts)).toBe(expected));

  it('names the issues to look up', () => {
    const mustHaves = readMustHaves([{ path: 'spec.md', text: linkSpec('"#2 and acme/lib#3 merged"') }]);
    expect(issuesNamed(mustHaves, home)).toEqual(['#2', 'acme/lib#3']);
  });
});

describe('truths', () => {
  const prove = (line: string, truths = 'Expired tokens are rejected'): string =>
    verdict(specOf(`truths: [${truths}]`), `## Verification Results\n\n${line}\n`);

  it.each([
    ['✅ Truth: Expired tokens rejected (test: auth.test.ts:2)', 'attested'],
    ['- [x] Rejects an expired token with 401 — `test/auth.test.ts#L3`', 'attested'],
    [
      '| Truth | Status | Test |\n|-|-|-|\n| Expired tokens are rejected | PASS | auth.test.ts:2 |',
      'attested',
    ],
    ['1. :white_check_mark: **Truth 1**: Expired tokens rejected\n   - test: auth.test.ts:2', 'attested'],
    ['✅ Expired tokens rejected, verified by [auth.test.ts:2](https://example.com)', 'attested'],
    ['❌ Expired tokens rejected (test: auth.test.ts:2)', 'result-failed'],
    ['✅ Expired tokens rejected (test: auth.test.ts:2, not yet run)', 'result-failed'],
    ['- [ ] Expired tokens rejected (test: auth.test.ts:2)', 'unproven'],
    ['✅ Expired tokens are not rejected (test: auth.test.ts:2)', 'unproven'],
    ['✅ Expired tokens accepted (test: auth.test.ts:2)', 'unproven'],
    ['✅ Valid tokens rejected (test: auth.test.ts > "expired tokens rejected")', 'unproven'],
    ['<!-- ✅ Expired tokens rejected (test: auth.test.ts:2) -->', 'unproven'],
    ['## Notes\n✅ Expired tokens rejected (test: auth.test.ts:2)', 'unproven'],
    ['✅ Expired tokens rejected (by hand)', 'citation-missing'],
  ])('%j', (line, expected) => expect(prove(line)).toBe(expected));

  it.each([
    ['auth.test.ts', 'attested'],
    ['auth.test.ts > "rejects expired tokens"', 'attested'],
    ['`auth.test.ts > rejects expired tokens`', 'attested'],
    ['tests/test_auth.py::TestAuth::test_expired', 'attested'],
    ['test_auth.py:1', 'attested'],
    ['test_auth.py::test_exp', 'test-missing'],
    ['auth.test.ts:99', 'test-missing'],
    ['gone.test.ts:1', 'test-missing'],
    ['auth.test.ts:5', 'test-skipped'],
    ['auth.test.ts:7', 'test-skipped'],
    ['auth.test.ts > "locks accounts"', 'test-skipped'],
    ['test/plain.js:3', 'attested'],
    ['test/plain.py:4', 'attested'],
    ['test/plain.js:9', 'test-missing'],
    ['test/helper.js:3', 'not-a-test'],
    ['test/idle.js:3', 'not-a-test'],
    ['src/reset.ts:2', 'not-a-test'],
  ])('citing %s', (cited, expected) =>
    expect(prove(`✅ Expired tokens rejected (test: ${cited})`)).toBe(expected),
  );

  it.each([
    ['Admins can delete users', 'Users can delete admins', 'unproven'],
    ['Links expire after 15 minutes', 'Links expire after 60 minutes', 'unproven'],
    ['Failed logins are counted', 'Failed logins counted', 'attested'],
    ['User can reset password via email', 'Password reset by email works', 'attested'],
    [
      'Expired tokens are rejected, Expired refresh tokens are rejected',
      'Expired tokens rejected',
      'unproven',
    ],
  ])('%s, given %s', (truths, said, expected) =>
    expect(prove(`✅ ${said} (\`npm test\`)`, truths)).toBe(expected),
  );
});

describe('weakening', () => {
  const yaml =
    'truths: [Tokens expire, Mail is sent]\n  artifacts: [{path: a.ts, min_lines: 30, exports: [a, b], contains: send}]\n  key_links: [{from: a.ts, to: b.ts, pattern: call}]';
  const before = { path: 'spec.md', text: specOf(yaml) };
  it.each([
    ['Tokens expire, Mail is sent', '"Mail is sent", New, Tokens expire', []],
    ['30', '40', []],
    ['send}', 'sendMail}', []],
    ['path: a.ts', 'path: ./a.ts', []],
    ['Mail is sent', 'Mail is not sent', ['Mail is sent']],
    ['30', '3', ['a.ts: min_lines']],
    ['[a, b]', '[a]', ['a.ts: exports b']],
    [', contains: send', '', ['a.ts: contains send']],
    ['call', 'c', ['a.ts → b.ts: call']],
  ])('%s to %s', (old, now, subjects) => {
    const after = { ...before, text: specOf(yaml.replace(old, now)) };
    expect(findWeakening(before, after).map(({ subject }) => subject)).toEqual(subjects);
  });

  it('flags a deleted spec once', () => {
    expect(findWeakening(before, undefined)).toMatchObject([{ code: 'weakened', subject: 'spec' }]);
  });
});
