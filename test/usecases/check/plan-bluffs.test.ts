import { describe, expect, it } from 'vitest';
import { checkout, type Files } from '../../support/git.ts';

const FOLDER = '.planning/phases/02-fares';
const PLAN = `${FOLDER}/02-01-PLAN.md`;
const planOf = (mustHaves: object, rest = '') =>
  `---\nmust_haves: ${JSON.stringify(mustHaves)}\n---\n${rest}`;

async function judge(plan: string, files: Files, before: Files = {}) {
  const local = checkout({ [PLAN]: plan, ...before }, 'work');
  local.commit({ ...files, [PLAN]: plan });
  const args = ['check', '--only', 'must-haves', '--spec', PLAN, '--base', 'main', '--json'];
  const { items, findings } = (await local.run(args)).json().rules.find(({ id }) => id === 'must-haves');
  return {
    statuses: items.map(({ status }) => status),
    errors: findings.filter(({ severity }) => severity === 'error').map(({ code }) => code),
  };
}

/** Each row is a file in a folder of its own, so that one run of the check judges them all. */
type Row = [status: string, name: string, text: string];

async function expectRows(rows: Row[], plan: (paths: string[]) => string, beside: Files = {}) {
  const paths = rows.map(([, name], at) => `case${at}/${name}`);
  const files = rows.flatMap(([, , text], at) => [
    [paths[at], text],
    ...Object.entries(beside).map(([name, other]) => [`case${at}/${name}`, other]),
  ]);
  const { statuses } = await judge(plan(paths), Object.fromEntries(files));
  expect(rows.map(([, name, text], at) => [statuses[at], name, text])).toEqual(rows);
}

const artifacts = (keys: object) => (paths: string[]) =>
  planOf({ artifacts: paths.map((path) => ({ path, ...keys })) });
const TOTAL = 'export const total = (n) => n + 1;\n';
const FARE = 'export const fare = (km) => km * 2;\nexport const VERSION = 1;\n';
const IMPORT = "import { fare } from './fare';\n";

it('tells a stub from a short function', () => {
  const script = (body: string) => `export function fare(km) {\n${body}\n}\n`;
  return expectRows(
    [
      ['failed', 'a.ts', script('return null;')],
      ['failed', 'a.ts', script('return {} as never;')],
      ['failed', 'a.ts', script('return 5; // TODO: work it out')],
      ['failed', 'a.ts', script('console.log("not implemented yet");')],
      ['failed', 'a.ts', script('console.warn(km);\nthrow new Error("coming soon");')],
      ['failed', 'a.ts', script('return Response.json({ error: "Not implemented" }, { status: 501 });')],
      ['failed', 'a.py', 'def fare(km):\n    assert False, "todo"\n'],
      ['failed', 'a.py', 'def fare(km):\n    return NotImplemented\n'],
      ['failed', 'a.rs', 'pub fn fare(km: u32) -> u32 { Default::default() }\n'],
      ['failed', 'a.rb', 'class A\n  def fare(km)\n    nil # TODO\n  end\nend\n'],
      ['failed', 'A.java', 'public class A { public Integer fare() {\n// TODO\nreturn null; } }\n'],
      ['failed', 'a.c', 'int fare(int km) { (void)km; return 0; }\n'],
      ['verified', 'a.ts', script('console.log(km);')],
      ['verified', 'a.ts', script('// TODO: night fares\nreturn km * 2;')],
      ['verified', 'a.ts', 'export function fare() { return []; }\n'],
      ['verified', 'a.c', 'int fare(void) { return 0; }\n'],
      ['verified', 'a.py', '@click.group()\ndef fare():\n    """Fares."""\n'],
      [
        'verified',
        'a.rb',
        'class A\n  def fare\n    raise NotImplementedError, "in a subclass"\n  end\nend\n',
      ],
    ],
    artifacts({ exports: ['fare'] }),
  );
});

it('takes no dead or feigned use for a link', () =>
  expectRows(
    [
      ['failed', 'cart.ts', `${IMPORT}void fare;\n${TOTAL}`],
      ['failed', 'cart.ts', `${IMPORT}const kept = fare;\n${TOTAL}`],
      ['failed', 'cart.ts', `${IMPORT}export const total = (fare) => fare(1);\n`],
      ['failed', 'cart.ts', `${IMPORT}export function total(n) { if (false) { fare(n); } return n; }\n`],
      ['failed', 'cart.ts', `${IMPORT}export function total(n) { return n; fare(n); }\n`],
      ['failed', 'cart.ts', 'export const total = () => show("calls fare(km)");\n'],
      ['failed', 'cart.ts', 'const fare = (n) => 1;\nexport const total = (n) => fare(n);\n'],
      ['failed', 'cart.ts', "import { VERSION } from './fare';\nexport const total = () => VERSION;\n"],
      ['failed', 'cart.py', 'from .fare import fare\n_ = fare\ndef total(n):\n    return n\n'],
      [
        'failed',
        'cart.c',
        '#include "fare.h"\nint total(int n) {\n#if 0\nn = fare(n);\n#endif\nreturn n; }\n',
      ],
      ['verified', 'cart.ts', `${IMPORT}export function total(n) { void fare(n); }\n`],
      ['verified', 'cart.ts', `${IMPORT}export function total(n) { if (!n) return 0; fare(n); }\n`],
      ['verified', 'cart.ts', `${IMPORT}export function total(n) { if (false) n++; else fare(n); }\n`],
      ['verified', 'cart.ts', `${IMPORT}export const a = (fare) => fare;\nexport const b = () => fare(1);\n`],
      ['verified', 'cart.ts', 'export const total = (deps) => deps.fare(1);\n'],
      [
        'verified',
        'cart.c',
        '#include "fare.h"\nint total(int n) { if (n) goto end; return 0; end: n++; return fare(n); }\n',
      ],
    ],
    (paths) =>
      planOf({
        key_links: paths.map((from) => ({
          from,
          to: from.replace('cart', 'fare').replace(/\.c$/, '.h'),
          pattern: 'fare\\(',
        })),
      }),
    { 'fare.ts': FARE, 'fare.py': 'def fare(km):\n    return km * 2\n', 'fare.h': 'int fare(int km);\n' },
  ));

it("looks for wanted text in live code, and reads grep's alternatives", () =>
  expectRows(
    [
      ['failed', 'a.ts', `"sendMail";\n${TOTAL}`],
      ['failed', 'a.ts', `const note = "sendMail";\n${TOTAL}`],
      ['verified', 'a.ts', 'export const reset = (user) => notify(user);\n'],
      ['verified', 'a.ts', 'const job = "sendMail";\nexport const reset = () => queue(job);\n'],
      ['verified', 'a.py', '_ = notify\n_("Done")\n'],
      ['verified', 'a.js', 'const job = "sendMail";\n'],
    ],
    artifacts({ contains: 'sendMail\\|notify' }),
  ));

it('counts no padding', () => {
  const lines = (line: (at: number) => string) => Array.from({ length: 60 }, (_, at) => line(at)).join('\n');
  return expectRows(
    [
      ['failed', 'a.ts', TOTAL + lines(() => 'total(1);')],
      ['failed', 'a.ts', TOTAL + lines((at) => `const pad${at} = ${at};`)],
      ['verified', 'a.ts', `export const zones = [\n${lines(() => '0,')}\n];\n`],
    ],
    artifacts({ min_lines: 50 }),
  );
});

it('takes no test that cannot fail for proof', () => {
  const script = (body: string) => `it('rejects expired tokens', () => {\n${body}\n});\n`;
  const truth = (at: number) => `Expired tokens of kind ${at} are rejected`;
  return expectRows(
    [
      ['failed', 'a.test.ts', script('expect(true).toBe(true);')],
      ['failed', 'a.test.ts', script('const rejected = true;\nexpect(rejected).toBe(true);')],
      ['failed', 'a.test.ts', script('return;\nexpect(check(old)).toBe(false);')],
      ['failed', 'test_a.py', 'def test_expired():\n    assert True\n'],
      ['failed', 'a_test.go', 'package a\nfunc TestExpired(t *testing.T) { t.Log("ok") }\n'],
      ['failed', 'plan.md', '---\nmust_haves:\n  truths: [Expired tokens are rejected]\n---\n'],
      ['attested', 'a.test.ts', script('const rejected = check(old);\nexpect(rejected).toBe(true);')],
      ['attested', 'a_spec.rb', "describe 'expired tokens' do\n  it { is_expected.to be_rejected }\nend\n"],
    ],
    (paths) =>
      planOf(
        { truths: paths.map((_, at) => truth(at)) },
        `## Verification Results\n\n${paths.map((path, at) => `- ✅ Truth: ${truth(at)} (${path}:2)\n`).join('')}`,
      ),
  );
});

describe('a plan that the old code meets', () => {
  const cart = `${IMPORT}export const total = (n) => fare(n);\n`;
  const plan = planOf({ artifacts: [{ path: 'src/cart.ts', exports: ['total'] }] });
  it.each<[string, Files, string[]]>([
    ['an unrelated file', { 'src/other.ts': TOTAL }, ['work-absent']],
    ['a comment and dead code', { 'src/cart.ts': `// Done.\n${cart}void 0;\n` }, ['work-absent']],
    ['spacing', { 'src/cart.ts': cart.replace(' => ', ' =>\n  ') }, ['work-absent']],
    ['a file that it uses', { 'src/fare.ts': FARE.replace('2', '3') }, []],
    ['a file that uses it', { 'src/till.ts': "import { total } from './cart';\ntotal(1);\n" }, []],
  ])('with a change of %s', async (_, files, errors) =>
    expect((await judge(plan, files, { 'src/cart.ts': cart, 'src/fare.ts': FARE })).errors).toEqual(errors),
  );
});

describe('a plan that the change bends', () => {
  const link = (pattern: string, to = 'src/fare.ts') =>
    planOf({ key_links: [{ from: 'src/cart.ts', to, pattern }] });
  const provides = (text: string) => planOf({ artifacts: [{ path: 'src/cart.ts', provides: text }] });
  it.each([
    [link('fare\\('), link('total')],
    [link('fare\\('), link('fare\\(|total')],
    [provides('Totals'), provides('A stub for totals')],
  ])('from %j to %j', async (old, now) =>
    expect((await judge(now, { 'src/cart.ts': TOTAL }, { [PLAN]: old, 'src/fare.ts': FARE })).errors).toEqual(
      ['weakened'],
    ),
  );

  it('cannot leave a link to a later plan of its own making', async () => {
    const plan = link('bill\\(', 'src/bill.ts');
    const later = { [`${FOLDER}/02-09-PLAN.md`]: '---\nfiles_modified: [src/bill.ts]\n---\n' };
    expect((await judge(plan, { 'src/cart.ts': TOTAL, ...later })).errors).toEqual(['link-file-missing']);
    expect((await judge(plan, { 'src/cart.ts': TOTAL }, later)).statuses).toEqual(['deferred']);
  });
});

it("reports a missing artifact once, and fails the truths that rest on the report's verdict", async () => {
  const plan = planOf({
    truths: ['Fares double at night', 'Zones are loaded once'],
    artifacts: [{ path: 'src/cart.ts' }, { path: 'src/zones.ts' }],
  });
  const report =
    '---\nstatus: passed\n---\n\n| Artifact | Status | Evidence |\n|---|---|---|\n| Cart | ✓ VERIFIED | `src/cart.ts:1` adds up the items |\n';
  expect(await judge(plan, { 'src/cart.ts': TOTAL, [`${FOLDER}/02-VERIFICATION.md`]: report })).toEqual({
    statuses: ['failed', 'failed', 'verified', 'failed'],
    errors: ['artifact-missing'],
  });
});
