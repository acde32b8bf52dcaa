import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fromRows } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';

const BODY =
  'Why.\r\n\r\n**Acceptance criteria:**\r\n\r\n- [ ] Expired tokens: rejected\r\n- [x] `src/reset.ts` sends *one* mail\r\n\r\n## Notes\r\n\r\n- Not a criterion';

async function scaffold(row: object) {
  const local = checkout({}, 'work');
  const rows = [{ number: 7, ...row }];
  const spec = () => fromRows(rows, ['spec', '#7', '--json'], { cwd: local.root });
  const { path } = (await spec()).json();
  return { ...local, spec, path, read: () => readFileSync(join(local.root, path), 'utf8') };
}

it('draws must_haves from the acceptance criteria, which then fail until they are proven', async () => {
  const { path, read, commit, run } = await scaffold({
    title: '[Bug] Reset links never expire',
    labels: ['🐛 Bug'],
    body: BODY,
  });
  expect(path).toBe('docs/specs/bug-7-reset-links-never-expire.md');
  expect(read()).toMatchInlineSnapshot(`
    "---
    issue: 7
    must_haves:
      truths:
        - "Expired tokens: rejected"
        - src/reset.ts sends one mail
      artifacts:
        - src/reset.ts
      key_links: []
    ---

    # \\[Bug] Reset links never expire

    The spec for #7.

    ## Approach

    <!-- How it will be done, and what was decided against. -->

    ## Relationships

    <!-- One on each line, such as "Depends on #12". -->

    ## Verification Results

    <!-- For each truth, here or in the pull request: ✅ Truth: … (test: auth.test.ts:45) -->
    "
  `);

  const check = async () => (await run(['check', '--only', 'must-haves', '--spec', path])).code;
  commit({
    'src/reset.ts': 'export const reset = 1;\n',
    'a.test.ts': "import { reset } from './src/reset.ts'; it('works', () => { expect(reset).toBe(1); });\n",
  });
  expect(await check()).toBe(1);
  const truths = ['Expired tokens are rejected', 'src/reset.ts sends one mail'];
  commit({ [path]: read() + truths.map((truth) => `\n- ✅ Truth: ${truth} (test: a.test.ts:1)`).join('') });
  expect(await check()).toBe(0);
});

it('falls back on the task list, keeps the title out of the path, and overwrites nothing', async () => {
  const { path, read, write, spec } = await scaffold({
    title: '../../検索',
    body: '- [ ] Finds tea\n- [ ] #12\n- plain',
  });
  expect([path, read()]).toEqual([
    'docs/specs/feature-7-issue.md',
    expect.stringContaining('truths:\n    - Finds tea\n  artifacts'),
  ]);
  write({ [path]: 'Mine' });
  expect([(await spec()).json().created, read()]).toEqual([false, 'Mine']);
});

it("joins a checkout's specs to an export's graph", async () => {
  const { root } = checkout({ 'docs/specs/chore-2.md': '---\ndepends_on: [1]\n---\n' });
  const { blocked } = (
    await fromRows([{ number: 1 }, { number: 2 }], ['prioritize', '--json'], { cwd: root })
  ).json();
  expect(blocked).toMatchObject([{ number: 2, blocked_by: ['#1'] }]);
  expect(await fromRows([], ['spec', '9'], { cwd: root })).toMatchObject({
    code: 2,
    err: expect.stringContaining('no issue #9'),
  });
});

it('reads criteria past lead-ins and labels, up to a heading of the same rank', async () => {
  const { read } = await scaffold({
    body: '## Acceptance Criteria\n\nThe following must hold:\n\n- One\n\n**API**\n\n- Two\n\n### UI\n\n- Three\n\n## Notes\n\n- Other',
  });
  expect(read()).toContain('truths:\n    - One\n    - Two\n    - Three\n  artifacts');
});

it('requires no file that a criterion wants gone', async () => {
  const criteria = [
    '`src/old.ts` is deleted',
    '`src/a.ts` and `src/b.ts` are removed, and `src/new.ts` takes over',
    'Remove the old `src/c.ts`',
    'The flag is removed from `src/flags.ts`',
    '`src/kept.ts` is not deleted',
  ];
  const { read } = await scaffold({ body: criteria.map((text) => `- [ ] ${text}`).join('\n') });
  expect(read()).toContain(
    'artifacts:\n    - src/new.ts\n    - src/flags.ts\n    - src/kept.ts\n  key_links',
  );
});
