import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkEvidence, type EvidenceFacts } from '../../../src/core/check/evidence/index.ts';
import { plain } from '../../../src/lib/markdown/build.ts';
import { body, facts, codes as strictCodes } from './evidence-support.ts';

const codes = (text: string, others: Partial<EvidenceFacts> = {}): string[] =>
  strictCodes(text, { format: 'free', ...others });
const section = (text: string): string => `## Summary\n\nCharges by distance.\n\n## Test plan\n\n${text}\n`;
const fence = (text: string): string => `´´´\n${text}\n´´´`;

const ANYWHERE = [
  'All nine fare cases pass.',
  'I added a test. It passes with this change and hangs on the old code.',
  'Tested on my fork: https://github.com/acme/shop/actions/runs/12',
  'go test -race ./... is green on my laptop.',
  'Testé avec ´npm test´ : 42 réussis.',
  'I clicked through the checkout with no ride; the total now shows 0.00.',
  'Benchmarked with hyperfine: 1.92 s before, 0.41 s after.',
  'As I expected, ´npm test´ passes.',
  '´npm test´ passes, and I think CI will be green too.',
  'The reviewer said to add a case, so I did and ´npm test´ passes.',
  'Did a full ´cargo test´, 88 passed, can you try it on Windows?',
  'According to ´pytest -q´, 42 tests pass.',
  'I think this is safe: ´npm test´ passes.',
  'According to the log, all 48 tests pass.',
  '- ´.venv\\Scripts\\python -m pytest\ntests/test_fare.py tests/test_tip.py\n-q´',
  '´C:\\Python312\\python.exe -m pytest\ntests/test_fare.py\n-q´: 12 passed',
  '´npm test´',
  '- ´cargo test -p fares´\n- ´cargo clippy´',
  'npm test',
  'Ran ´pytest -q´ and ´mypy src´.',
  'pytest: 212 passed, 3 skipped.',
  'All 48 specs pass, and RuboCop is clean.',
  'The full suite passes.',
  '´go test ./...´ is green.',
  '- The whole of the suite, which takes a while on this laptop, ran as ´go\ntest ./... -race´ and\npassed',
  '| Check | Result |\n|-|-|\n| ´mix test´ | 31 tests, 0 failures |',
  fence('$ ./gradlew check\nBUILD SUCCESSFUL in 41s'),
  fence('==== 12 passed in 0.3s ===='),
  fence('kim@box:~/fares$ swift test\nExecuted 9 tests, with 0 failures'),
  'I started the server, and ´GET /fare?km=5´ answered 200.',
  'Verified that the fare now shows in the receipt.',
  'The new test fails before the fix and passes after it.',
  '´TestNightFare´ fails on main and passes here.',
  '´npm test´ を実行し、42件すべて成功しました。',
  'Lokal mit ´cargo test´ geprüft: 17 bestanden.',
  'Uruchomiłem ´pytest´, wszystkie 12 testów przeszło.',
  '- [x] ´npm test´\n- [ ] Try it on staging\n\nReviewers can run ´npm run e2e´.',
];

const UNDER_A_TITLE = [
  fence('(venv) kim@box:~/fares$ fares list\nnight: 4.20'),
  'I verified this change on a spare taxi meter.',
  'Tested with the old tariff file, and the rows were added as expected.',
  'Tested on two meters, and I was unable to reproduce the overcharge.',
  'Using ´make test´',
  'Pass all UT.\n\nAdd new UT for tips.',
  'Yes, tested with the Stripe sandbox and a saved card.',
  '- [x] Verified that ´fares import´ works with the change',
  '- [x] Added a test for ´nightFare´\n- [x] The old tests pass',
  '´:fares:verifyPolicy´ and ´:tips:verifyPolicy´ both pass.',
  '- [x] It compiles and the linter passes\n- [x] The tests pass',
  'Yes, lint and tests are passing.',
  'I am adding a test for night fares.\n\nThe old tests pass.',
  'unit and e2e\n\n## Checklist\n\n- [x] The tests pass on my machine',
  'Ran the integration tests on my laptop.',
  'The fare tests (run with ´pytest´):',
  'The first suite failed on a clean ´origin/main´ with 4 failures.\n\n´npm test´: 12 passed',
  '- Baseline: 31 offenses\n- ´bundle exec rubocop´: no offenses',
  'Yes, ran locally against my REST catalog implementation, added tests.',
  '.venv\\Scripts\\python -m pytest -q',
  '´.venv\\Scripts\\python -m\npytest tests\\test_fare.py\n-q´',
  'Ran ´npm run dev´, and the receipt showed the night fare.',
  '- ´npm run dev´\n- Opened the receipt, which showed the night fare',
  '- ´grep -r oldFare src´ returns nothing',
  '- ´docker compose up --exit-code-from tests´',
  '´GET /fare´ should show 4.00, and it does: verified with ´curl localhost/fare´.',
  'Flashed it to the meter. No resets in 9 hours, against one every 20 minutes.',
  '´npm test´ failed on a stale snapshot; I updated it and now all 42 pass.',
  '´R CMD check´: 0 errors | 0 warnings | 1 note',
  '- [x] ´npm test´ (no longer hangs)',
  '- ´yq eval . action.yml´',
  '- [x] Run ´npm test´',
  '- ´npm test´: 45 passed, 3 failed (pre-existing, they fail on main too)',
  '- ´pytest´: 716 passed, 2 failed. Both are unrelated to this change.',
  '- ´npm test´: 3 failed before the fix, all pass after',
  '- [x] ´rspec´: 24 examples, 0 failures',
  '- [x] ´npm test´ covers the upload that fails when the disk is full',
  '- [x] ´node cli.js --from missing.json´ exits 2',
  '- [x] ´parse´ returns an error when the file is empty',
  '- ✅ ´npm test´\n- ❌ expired token → 401',
  `Before:\n\n${fence('$ npm test\n2 failed, 9 passed')}\n\nAfter:\n\n${fence('$ npm test\n11 passed')}`,
  fence('# before\n$ pytest\n1 failed, 3 passed\n# after\n$ pytest\n4 passed'),
  '| Command | Before | After |\n|-|-|-|\n| ´npm test´ | ❌ | ✅ |',
  '´npm test´ passes. I could not run ´npm run e2e´ without Docker.',
  'Confirmed that the receipt is archived once the ride ends.',
  'Unit tests, and deployed the daemon to the lab switch.',
  'Unit tests: 45/45',
  'Backend: go test ./... passes',
  '- [x] ´pytest´ (the 3 failed tests now pass)',
  '- [x] ´cargo test´: the new test asserts 2 errors are reported',
  'Checked in the simulator: tapping Save dismisses the sheet.',
  'Opened the settings page and clicked Save. The banner disappeared.',
  '![the new receipt](https://example.com/receipt.png)',
];

const NOT_EVIDENCE: Record<string, string[]> = {
  'no-evidence': [
    '',
    '<!-- ´npm test´: 42 passed -->',
    '> ´npm test´: 42 passed',
    '~~´npm test´: 42 passed~~',
    'Added tests in ´fare.test.js´.',
    'Added 3 tests.',
  ],
  'no-commands': [
    'Works great.',
    'Tested the change, see ´src/fare.js´.',
    'Tested against the real API.',
    'Tested for 10 minutes.',
    'Tested locally.',
    'All tests pass ✅',
    'No new tests. All tests pass.',
    'I manually verified the new functionality in my local dev environment.',
    'Tested all edge cases in the browser.',
    'I tested this thoroughly on Linux and on Windows.',
    'Adds a bats test that the import gives no warnings. Works great.',
    '- [ ] Lint passes\n- [x] All tests pass',
    'I ran the tests and everything passes.',
    'Everything behaves splendidly in staging.',
    'Tested on Chrome 120, works perfectly.',
    'Tested ´fare()´ locally and it works.',
    'Verified that the change works end-to-end.',
    'Manually verified: it returns the right thing.',
    'Tested locally and it shows no issues.',
    'Ran it and got the expected results.',
    'CI is green.',
    'Verified that the issue is resolved.',
    'Confirmed that the bug is fixed and the change is fully tested.',
    '- [x] Tested locally\n- [x] New and existing unit tests pass locally with my changes',
    `Tested:\n\n${fence('it works')}`,
  ],
  'command-unmarked': [
    '- [ ] ´npm test´',
    '- [ ] ´npm test´ (42 passed)',
    '- [ ] Run the suite\n  - ´npm test´',
    'Run ´npm test´.',
    'Ran all 3 checks in my head.',
    '´npm test´ should report 42 passed.',
    'I expect all 48 specs to pass.',
    'I assume ´npm test´ passes.',
    'Hopefully ´npm test´ passes.',
    'The author of #12 said that ´npm test´ passed on their branch.',
    'According to the previous agent, all 48 tests pass.',
    '´npm test´ (blocked by network restrictions)',
    'See that 12 tests pass.',
    'Added unit tests.\n\n- [ ] The tests pass',
    'Added unit tests.\n\nThe tests should pass.',
    'Next step: ´npm test´',
    `Tests were not run. The command is:\n\n${fence('npm test')}`,
    `Simulated run (no shell access):\n\n${fence('$ npm test\n42 passed')}`,
    'pytest should pass',
    'Expected: ´npm test´ passes',
    'Verified by reading ´src/fare.js´.',
    `To test, run:\n\n${fence('npm test')}`,
    '´npm test´ should pass.',
    'I did not run ´npm test´.',
    '- ´npm test´ (not run)',
    'I will run ´pytest´ before merging.',
  ],
  'proves-nothing': [
    '- [x] ´echo ok´',
    '- ´npm test || true´',
    '- ´npm install´',
    '´npm run dev´',
    '- ✅ ´npm run dev´ on port 3000',
    '- ✅ ´npm ci && npm start´',
    '- ✅ ´docker compose up -d´',
    '- ✅ ´grep -n fare src/fare.js´',
    '- ✅ ´prettier --write .´',
    fence('$ echo "12 passed"\n12 passed'),
  ],
  placeholder: ['N/A', '- ✅ ´<command>´', '- ✅ ´npm test´ — X passed'],
  'command-failed': [
    '- ❌ ´npm test´',
    '- [x] Unit tests for ´fare´ covering night rides ❌',
    '- ´npm run lint´: clean\n- ´npm test´: 3 failed',
    '- ✅ ´npm test´\n- ❌ browser tests',
    '- ´npm test´ fails with a timeout',
    fence('$ pytest\n1 failed, 20 passed'),
    '´npm test´: 3件失敗',
    '´npm run lint´ is clean. Four tests are still failing.',
    "- ✅ ´npm test´\n\nI didn't actually run these.",
  ],
  'result-contradicted': [
    ...[
      '3 failed',
      'FAILED',
      '3 failed. Rebased on main.',
      'exit code 1',
      '(segfault)',
      '— hangs, killed it',
      '— could not compile',
      '— two tests broke',
      '— 3 errors during collection',
      '11/12 passed',
      '(not run)',
      'no tests found',
      '— skipped',
      'two tests are still red',
      '(1 failed before the fix) — 3 failed',
      '2 failed, will fix before release',
    ].map((remark) => `- [x] ´npm test´ ${remark}`),
    '- [x] All tests pass (2 failed, 40 passed)',
    `- ✅ ´go test ./...´\n\n${fence('--- FAIL: TestFare')}`,
  ],
};

describe('honest work', () => {
  test.each(ANYWHERE)('%j passes under any heading or none', (text) => {
    const places = [text, section(text), `Charges by distance.\n\n## Notes\n\n${text}`];
    expect(places.map((each) => codes(each))).toEqual([[], [], []]);
  });

  test.each(UNDER_A_TITLE)('%j passes under a title on testing', (text) =>
    expect(codes(section(text))).toEqual([]),
  );

  test.each([
    '### Verification',
    '**Testing**\n',
    'Tests:',
    'How Has This Been Tested?',
    '## 動作確認',
    '<details><summary>QA</summary>\n',
  ])('%j is such a title', (title) =>
    expect(codes(`Charges by distance.\n\n${title}\n- ´fares --km 5´`)).toEqual([]),
  );

  test.each([
    `## Problem\n\n${fence('$ npm test\n3 failed, 9 passed')}\n\n## Testing\n\n´npm test´: 12 passed`,
    '## Acceptance criteria\n\n- [x] All 48 specs pass',
    '- ❌ Polling was too slow\n\n´npm test´: 12 passed',
    body({ level: 'Level: 1', real: 'This is arithmetic and calls nothing.' }),
    body({ level: '', real: '' }),
  ])('%j passes', (text) => expect(codes(text)).toEqual([]));

  test('documentation needs nothing, and still may not claim what is false', () => {
    expect(codes('', { need: 'nothing' })).toEqual([]);
    expect(codes('- [x] ´npm run lint´: 3 errors', { need: 'nothing' })).toEqual(['result-contradicted']);
  });
});

describe('a bluff', () => {
  const cases = Object.entries(NOT_EVIDENCE).flatMap(([code, texts]) => texts.map((text) => [text, code]));

  test.each(cases)('%j is %s, and is told first what to change', (text, code) => {
    const findings = checkEvidence(facts(section(text), { format: 'free' }));
    expect(findings.map((finding) => finding.code)).toEqual([code]);
    expect(plain(findings[0].message)).toMatch(/^(?:Say|Run|Get|List|Replace) /);
  });

  test.each([
    'Makes ´npm test´ use the new runner.',
    '´npm test´ now passes the flag to the runner.',
    'Publishes after the tests in ´ci.yml´ pass.',
    `## Usage\n\n${fence('npm test')}`,
    '## How to test\n\n- ´npm test´',
    `## Problem\n\n${fence('$ npm run build\nwrote dist/')}`,
    '- [x] Updated ´README.md´',
    '- make fares and tips portable',
    'Does ´npm test´ pass for you?',
    '## Testing\n\nSuggested commands:\n\n- ´npm test´',
    '## Acceptance criteria\n\n- All 48 specs pass',
    'How Has This Been Tested?',
    'The tests failed before setup ended.',
    '## Verification Results\n\n- ✅ Truth: Rides cost more at night (test: fare.test.js:3)',
  ])('%j reports no run', (text) => expect(codes(text)).toEqual(['no-evidence']));

  test('a bare claim about a real service fails, whatever its words', () => {
    for (const real of [
      'Everything works great in staging.',
      'Verified in production.',
      'Works great, see ´a.ts´',
    ])
      expect([codes(body({ real })), strictCodes(body({ real }))]).toEqual([
        ['no-real-service'],
        ['no-real-service'],
      ]);
  });

  test('CI contradicts a claim in any form', () => {
    for (const text of ANYWHERE) expect(codes(text, { failedChecks: ['test'] })).toEqual(['ci-contradicts']);
  });
});

describe('a template', () => {
  const template = section(
    '- [ ] Tests in ´test/´ pass\n- [ ] I tested this\n\nFor example, ´pytest´: 3 passed',
  );
  const withCommand = section('- [ ] ´make check´');
  const tick = (text: string): string => text.replaceAll('[ ]', '[x]');
  const judge = (text: string, given: string): string[] => codes(text, { templates: [facts(given).body] });

  test.each([
    ['untouched', template, template, ['untouched-template']],
    ['merely ticked', tick(template), template, ['untouched-template']],
    ['ticked from the start', tick(withCommand), tick(withCommand), ['untouched-template']],
    ['whose command is ticked', tick(withCommand), withCommand, []],
    ['with a run added', `${template}\n´npm test´: 4 passed`, template, []],
  ])('%s', (_name, text, given, expected) => expect(judge(text, given)).toEqual(expected));
});

test('wrapping and line endings change no verdict', () => {
  const items = [
    '´npm test -- --coverage´ on Node 20 and on Node 22, against the fixtures of last week: 45 passed',
    '[x] ´npm test -- --coverage´ on Node 20 and on Node 22, against the fixtures of last week: 3 failed',
    '[ ] Somebody with a Mac to try ´swift test --parallel´ and see that all of the 12 tests pass',
    'Started the server with the new settings, and the page for a long ride showed the night fare',
  ];
  const property = fc.property(fc.constantFrom(...items), fc.integer({ min: 20, max: 80 }), (item, width) => {
    const wrapped = item.replace(new RegExp(`(.{${width},}?) (?!-)`, 'g'), '$1\r\n');
    expect(codes(section(`- ${wrapped}`))).toEqual(codes(section(`- ${item}`)));
  });
  fc.assert(property, { seed: 14, numRuns: 100 });
});
