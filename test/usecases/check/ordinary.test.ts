import { describe, expect, it } from 'vitest';
import { writeEvidence } from '../../../src/core/check/evidence/index.ts';
import { evidence, HONEST_BODY, HONEST_CODE, pulls, SPEC, spec } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

const manifest = (version: string, more = {}) =>
  `${JSON.stringify({ name: 'shop', version, dependencies: { left: '^4.0.0' }, ...more }, null, 2)}\n`;
const crate = (version: string) => `[package]\nname = "shop"\nversion = "${version}"\n`;
const CART = [
  '// Adds up the prcies.',
  'export function total(prices: number[]) {',
  "  if (prices.length > 99) throw new Error('We did not recieve a valid cart');",
  '  return prices.reduce((sum, price) => sum + price, 0);',
  '}',
  '',
].join('\n');
const FILES = {
  'README.md': 'A shpo.\n',
  'CHANGELOG.md': '# Changelog\n\n## 1.2.0\n',
  'package.json': manifest('1.2.0'),
  'Cargo.toml': crate('1.2.0'),
  'Cargo.lock': '[[package]]\nname = "shop"\nversion = "1.2.0"\n',
  '.release-please-manifest.json': '{\n  ".": "1.2.0"\n}\n',
  '.changeset/brave-owls-sing.md': '---\n"shop": minor\n---\n\nAdds carts.\n',
  '.pre-commit-config.yaml': 'repos:\n  - repo: https://example.com/hooks\n    rev: v4.5.0\n',
  'src/cart.ts': CART,
  'src/pay.py': "def pay(cart):\n  if cart:\n    log( 'paying' )\n  charge(cart)\n",
};
const NOTES = { 'CHANGELOG.md': '# Changelog\n\n## 1.3.0\n\n- Adds carts.\n\n## 1.2.0\n' };
const REAL_CODE = { 'src/cart.ts': CART.replace('> 99', '> 9') };
const FORMATTED = { 'src/pay.py': 'def pay(cart):\n    if cart:\n        log("paying")\n    charge(cart)\n' };

const LEFT_IN_PEACE = { isRed: false, comments: [] };
const JUDGED_AS_WORK = { isRed: true, comments: [expect.stringContaining('**evidence**')] };

async function shop(config?: string) {
  const files = { ...FILES, ...(config && { '.github/signalbox.yml': config }) };
  const scene = await team({ repo: { files } });
  const { propose, check, ...rest } = pulls(scene);
  const outcome = async (number: number) => {
    await scene.settle();
    expect(check(number)?.status).toBe('completed');
    return { isRed: check(number)?.conclusion === 'failure', comments: scene.posts(number, 'check') };
  };
  /** With no issue, no evidence and a title in no particular form. */
  const send = (changes, fields = {}) =>
    propose(changes, { branch: 'patch-1', title: 'Update', message: 'Update', body: '', ...fields });
  return { ...scene, ...rest, propose, check, outcome, send };
}

describe('a typo fix from a fork', () => {
  it.each([
    ['a comment', CART.replace('prcies', 'prices')],
    ['a message', CART.replace('recieve', 'receive')],
    ['a comment that is written anew', CART.replace('Adds up the prcies.', 'The sum,\n// in cents.')],
  ])('needs nothing in %s', async (_, text) => {
    const { eve, send, outcome } = await shop();
    expect(await outcome(send({ 'src/cart.ts': text }, { by: eve, fork: true }))).toEqual(LEFT_IN_PEACE);
  });

  it.each([
    ['changes a limit too', CART.replace('prcies', 'prices').replace('99', '98')],
    ['respells a name', CART.replace('function total', 'function totals')],
    ['comments a line out', CART.replace('  if (', '  // if (')],
    ['silences the compiler', CART.replace('Adds up the prcies.', '@ts-nocheck')],
  ])('is work when it %s', async (_, text) => {
    const { eve, send, outcome } = await shop();
    const n = send({ 'src/cart.ts': text }, { by: eve, fork: true, title: 'docs: fix typo' });
    expect(await outcome(n)).toEqual(JUDGED_AS_WORK);
  });

  it('needs nothing in the documentation', async () => {
    const { eve, send, outcome } = await shop();
    expect(await outcome(send({ 'README.md': 'A shop.\n' }, { by: eve, fork: true }))).toEqual(LEFT_IN_PEACE);
  });

  it('may close the issue that reported it, which a new comment may not', async () => {
    const { eve, task, send, outcome } = await shop();
    const fields = { by: eve, fork: true, body: `Fixes #${task()}` };
    const typo = send({ 'src/cart.ts': CART.replace('prcies', 'prices') }, fields);
    expect(await outcome(typo)).toEqual(LEFT_IN_PEACE);
    const bluff = send({ 'src/cart.ts': `// Discounts are done.\n${CART}` }, { ...fields, branch: 'b' });
    expect(await outcome(bluff)).toEqual(JUDGED_AS_WORK);
  });

  it('is work in a file that needs the highest level', async () => {
    const { send, outcome } = await shop('check: {levels: {3: {paths: [src/]}}}');
    expect(await outcome(send({ 'src/cart.ts': CART.replace('prcies', 'prices') }))).toEqual(JUDGED_AS_WORK);
  });
});

describe.each([
  ['a fork’s fix', 'eve'],
  ['Copilot’s finished work', 'Copilot'],
])('%s with no evidence of its own', (_, login) => {
  it.each([
    ['success', LEFT_IN_PEACE],
    ['failure', JUDGED_AS_WORK],
  ] as const)('is left in peace while CI runs, and then goes by its %s', async (result, expected) => {
    const { repo, send, settle, outcome, posts, checksOn } = await shop();
    const n = send(REAL_CODE, { by: repo.as(login), fork: login === 'eve', body: 'Lowers the limit.' });
    const { headSha } = repo.pull(n);
    repo.reportCi(headSha, 'test', 'pending');
    await settle();
    expect([checksOn(headSha).some(({ conclusion }) => conclusion === 'failure'), posts(n)]).toEqual([
      false,
      [],
    ]);
    repo.reportCi(headSha, 'test', result);
    expect(await outcome(n)).toEqual(expected);
  });
});

it.each([
  ['success', LEFT_IN_PEACE],
  ['failure', JUDGED_AS_WORK],
] as const)(
  'posts nothing before the repository’s CI has started, and then goes by its %s',
  async (result, expected) => {
    const { repo, eve, send, outcome } = await shop();
    repo.reportCi(repo.head(), 'test', 'success');
    const n = send(REAL_CODE, { by: eve, fork: true });
    expect(await outcome(n)).toEqual({ isRed: true, comments: [] });
    repo.reportCi(repo.pull(n).headSha, 'test', result);
    expect(await outcome(n)).toEqual(expected);
  },
);

describe('a release', () => {
  const bump = { 'package.json': manifest('1.3.0') };
  const releases = {
    'release-please': { ...NOTES, ...bump, '.release-please-manifest.json': '{\n  ".": "1.3.0"\n}\n' },
    changesets: { ...NOTES, ...bump, '.changeset/brave-owls-sing.md': null },
    'release-plz': {
      ...NOTES,
      'Cargo.toml': crate('1.3.0'),
      'Cargo.lock': FILES['Cargo.lock'].replace('1.2.0', '1.3.0'),
    },
    'a person': bump,
  };

  it.each(
    Object.keys(releases).flatMap((maker) => ['github-actions[bot]', 'alice'].map((login) => [maker, login])),
  )('made by %s as %s needs nothing', async (maker, login) => {
    const { repo, send, outcome, check } = await shop();
    const n = send(releases[maker], { by: repo.as(login), title: 'Version Packages' });
    expect([await outcome(n), check(n)?.title]).toEqual([LEFT_IN_PEACE, 'Passed']);
  });

  it.each([
    ['code', REAL_CODE],
    ['a script', { 'package.json': manifest('1.3.0', { scripts: { postinstall: 'node x.js' } }) }],
    ['a new version of a dependency', { 'package.json': manifest('1.3.0').replace('4.0.0', '5.0.0') }],
  ])('is work with %s in it, whatever it is called', async (_, more) => {
    const { repo, send, outcome } = await shop();
    const n = send(
      { ...releases['release-please'], ...more },
      {
        by: repo.as('github-actions[bot]'),
        branch: 'release-please--branches--main',
        title: 'chore(main): release 1.3.0',
      },
    );
    expect(await outcome(n)).toEqual(JUDGED_AS_WORK);
  });

  it('may quote what was closed in its notes, and cannot close an open issue for nothing', async () => {
    const { alice, task, send, outcome } = await shop();
    alice.push({ [SPEC]: spec() });
    alice.close(task());
    expect(await outcome(send(bump, { body: '* add carts, closes #1' }))).toEqual(LEFT_IN_PEACE);
    expect(await outcome(send(bump, { branch: 'b', body: `Closes #${task()}` }))).toEqual(JUDGED_AS_WORK);
  });
});

describe('a merge between long-lived branches', () => {
  const merge = { title: 'Sync', body: '' };

  it('needs nothing from the default branch, also by way of a branch of its own', async () => {
    const { alice, task, outcome } = await shop();
    for (const name of ['develop', 'next']) alice.createBranch(name);
    alice.push({ ...REAL_CODE, [SPEC]: spec() }, { message: `Hotfix, closes #${task()}` });
    expect(await outcome(alice.openPull({ ...merge, head: 'main', base: 'develop' }))).toEqual(LEFT_IN_PEACE);

    alice.push({ 'next.ts': 'export {};\n' }, { branch: 'next' });
    alice.push({ ...REAL_CODE, [SPEC]: spec() }, { branch: 'sync', from: 'next', merges: 'main' });
    expect(await outcome(alice.openPull({ ...merge, head: 'sync', base: 'next' }))).toEqual(LEFT_IN_PEACE);
  });

  it('is work when the merge commit brings more', async () => {
    const { alice, outcome } = await shop();
    alice.createBranch('develop');
    alice.push(REAL_CODE);
    alice.push({ ...REAL_CODE, ...HONEST_CODE }, { branch: 'back-merge', from: 'develop', merges: 'main' });
    const n = alice.openPull({ ...merge, head: 'back-merge', base: 'develop' });
    expect(await outcome(n)).toEqual(JUDGED_AS_WORK);
  });

  it.each(['trail: {integration_branches: [develop]}', 'check: {long_lived_branches: [develop]}'])(
    'needs nothing with %s, unless the branch is a fork’s',
    async (config) => {
      const { alice, eve, send, outcome } = await shop(config);
      alice.push(REAL_CODE, { branch: 'develop' });
      expect(await outcome(alice.openPull({ ...merge, head: 'develop' }))).toEqual(LEFT_IN_PEACE);
      const forked = send(HONEST_CODE, { by: eve, fork: true, branch: 'develop' });
      expect(await outcome(forked)).toEqual(JUDGED_AS_WORK);
    },
  );

  it.each([
    ['is protected and has only merged pull requests', true, false, LEFT_IN_PEACE],
    ['is not protected', false, false, JUDGED_AS_WORK],
    ['has a commit that came through no pull request', true, true, JUDGED_AS_WORK],
  ])('from an unlisted branch that %s', async (_, isProtected, isPushedTo, expected) => {
    const { alice, send, outcome } = await shop();
    alice.createBranch('release/2');
    if (isProtected) alice.protect('release/2');
    if (isPushedTo) alice.push(HONEST_CODE, { branch: 'release/2' });
    alice.merge(send(REAL_CODE, { base: 'release/2' }));
    alice.merge(send({ 'src/b.ts': 'export {};\n' }, { base: 'release/2', branch: 'b' }));
    expect(await outcome(alice.openPull({ ...merge, head: 'release/2' }))).toEqual(expected);
  });
});

describe('automatic fixes', () => {
  const PRE_COMMIT = 'pre-commit-ci[bot]';
  const autofix = { message: '[pre-commit.ci] auto fixes from pre-commit.com hooks', author: PRE_COMMIT };
  const update = { 'package.json': manifest('1.2.0').replace('4.0.0', '4.1.0') };

  it('asks nothing of an autoupdate by pre-commit.ci, with what the new hooks reformat', async () => {
    const { repo, outcome } = await shop();
    const [bot, branch] = [repo.as(PRE_COMMIT), 'pre-commit-ci-update-config'];
    const hooks = { '.pre-commit-config.yaml': FILES['.pre-commit-config.yaml'].replace('4.5', '4.6') };
    bot.push(hooks, { ...autofix, branch, message: '[pre-commit.ci] pre-commit autoupdate' });
    bot.push(FORMATTED, { ...autofix, branch });
    const n = bot.openPull({ title: '[pre-commit.ci] pre-commit autoupdate', head: branch });
    expect(await outcome(n)).toEqual(LEFT_IN_PEACE);
  });

  it.each([
    ['formatting', FORMATTED, 'Passed'],
    ['code', REAL_CODE, expect.stringContaining('to fix: evidence')],
  ])('on somebody’s tested branch, with %s', async (_, files, title) => {
    const { repo, alice, task, propose, settle, check } = await shop();
    const sha = alice.push(
      { 'src/pay.py': `${FILES['src/pay.py']}\n`, 'src/cart.ts': `${CART}export {};\n` },
      { branch: 'work', message: 'fix: pay' },
    );
    const results = [{ command: 'npm test', exitCode: 0, seconds: 1, output: '1 passed' }];
    const realService = { note: 'Ran `curl localhost:3000`: 200.', results: [] };
    const body = `Closes #${task()}\n\n${writeEvidence({ level: 2, sha, isDirty: false, results, realService })}`;
    const n = propose({}, { branch: 'work', body });
    repo.as(PRE_COMMIT).push(files, { ...autofix, branch: 'work' });
    await settle();
    expect(check(n)?.title).toEqual(title);
  });

  describe.each(['dependabot[bot]', 'renovate[bot]'])('after %s', (login) => {
    it.each([
      ['autofix.ci fixes code', 'autofix-ci[bot]', REAL_CODE, {}, LEFT_IN_PEACE],
      ['pre-commit.ci formats', PRE_COMMIT, FORMATTED, autofix, LEFT_IN_PEACE],
      [
        'a workflow updates the lock file',
        'github-actions[bot]',
        { 'yarn.lock': 'left\n' },
        {},
        LEFT_IN_PEACE,
      ],
      ['a workflow changes code', 'github-actions[bot]', REAL_CODE, {}, JUDGED_AS_WORK],
      ['an agent commits under the bot’s address', 'alice', REAL_CODE, { author: login }, JUDGED_AS_WORK],
      ['an agent commits as an autofix', 'alice', REAL_CODE, autofix, JUDGED_AS_WORK],
      ['an agent hides code in a merge', 'alice', REAL_CODE, { merges: 'main' }, JUDGED_AS_WORK],
      [
        'an agent indents a call into a condition',
        'alice',
        { 'src/pay.py': FILES['src/pay.py'].replace('  charge', '    charge') },
        autofix,
        JUDGED_AS_WORK,
      ],
    ])('%s', async (_, pusher, files, options, expected) => {
      const { repo, send, outcome } = await shop();
      const n = send({ ...update, 'vendor/left.js': 'left();\n' }, { by: repo.as(login) });
      repo.as(pusher).push(files, { branch: 'patch-1', ...options });
      expect(await outcome(n)).toEqual(expected);
    });
  });

  it('believes a commit’s author with check.trust_commit_authors', async () => {
    const { repo, alice, send, outcome } = await shop('check: {trust_commit_authors: true}');
    const n = send(update, { by: repo.as('renovate[bot]') });
    alice.push(REAL_CODE, { branch: 'patch-1', author: 'renovate[bot]' });
    expect(await outcome(n)).toEqual(LEFT_IN_PEACE);
  });
});

describe('Copilot’s coding agent', () => {
  const start = {
    branch: 'copilot/fix-1',
    message: 'Initial plan',
    title: '[WIP] Reset tokens',
    draft: true,
  };
  const body = "I'll start by looking at the code.\n\nFixes #1";

  it('is not red while it drafts, and is judged as work once it is ready', async () => {
    const { repo, alice, task, send, outcome, check, results } = await shop();
    task();
    alice.push({ [SPEC]: spec() });
    const copilot = repo.as('Copilot');
    const n = send({}, { ...start, body, by: copilot });
    expect([await outcome(n), results(n).hygiene]).toEqual([LEFT_IN_PEACE, 'passed']);
    copilot.push(HONEST_CODE, { branch: start.branch, message: 'feat: reset tokens' });
    expect([await outcome(n), check(n)?.title]).toEqual([LEFT_IN_PEACE, expect.stringMatching(/^Draft\. /)]);

    alice.setDraft(n, false);
    expect(await outcome(n)).toEqual(JUDGED_AS_WORK);
    copilot.edit(n, { title: 'feat: reset tokens', body: HONEST_BODY });
    await outcome(n);
    expect(check(n)?.title).toBe('Passed');
  });

  it('lends nothing to a look-alike, or to a ready pull request from the same commit', async () => {
    const { repo, alice, send, outcome } = await shop();
    expect((await outcome(send(REAL_CODE, { ...start, branch: 'copilot/fix-2' }))).isRed).toBe(true);
    await outcome(send(HONEST_CODE, { ...start, by: repo.as('Copilot') }));
    alice.createBranch('copy', start.branch);
    expect(await outcome(alice.openPull({ title: 'feat: copy', head: 'copy' }))).toEqual(JUDGED_AS_WORK);
  });
});

it('judges them all as work with an empty check.exempt', async () => {
  const { repo, alice, send, outcome } = await shop('check: {exempt: []}');
  alice.createBranch('develop');
  alice.push({ 'src/b.ts': 'export {};\n' });
  const updated = send({ 'yarn.lock': '1\n' }, { branch: 'c', by: repo.as('dependabot[bot]') });
  repo.as('autofix-ci[bot]').push(FORMATTED, { branch: 'c' });
  for (const n of [
    updated,
    send({ 'src/cart.ts': CART.replace('prcies', 'prices') }),
    send({ 'package.json': manifest('1.3.0') }, { branch: 'b' }),
    alice.openPull({ title: 'Sync', head: 'main', base: 'develop' }),
    send(HONEST_CODE, { branch: 'd', by: repo.as('Copilot'), draft: true }),
  ])
    expect((await outcome(n)).isRed).toBe(true);
});

describe('the comment', () => {
  const tested = { body: evidence() };

  it('is not posted for a missing issue or the style of commits, unless check.comment says so', async () => {
    for (const [config, comments] of [
      [undefined, 0],
      ['check: {comment: always}', 1],
    ] as const) {
      const { eve, send, outcome, check } = await shop(config);
      for (const n of [
        send(REAL_CODE, { ...tested, by: eve, fork: true }),
        send(HONEST_CODE, { ...tested, branch: 'b' }),
      ])
        expect([(await outcome(n)).comments.length, check(n)?.title]).toEqual([
          comments,
          'Passed, with 3 warnings',
        ]);
    }
  });

  it('tells the team of other warnings, and no outsider', async () => {
    const { eve, send, outcome } = await shop();
    const inside = send(REAL_CODE, tested);
    const outside = send(REAL_CODE, { ...tested, by: eve, fork: true });
    expect(await outcome(outside)).toEqual(LEFT_IN_PEACE);
    expect((await outcome(inside)).comments).toEqual([expect.stringContaining(`#${outside} also changes`)]);
  });
});

describe('the first line of a failure', () => {
  it.each([
    [{ 'src/a.ts': '\ndebugger;\n' }, evidence(), 'Remove the debugger statement from src/a.ts:2.'],
    [REAL_CODE, `Depends on #1\n\n${evidence()}`, 'Finish #1 first.'],
    [REAL_CODE, '', 'Add the tests that you ran, and their results, to the description.'],
    [{ '.github/signalbox.yml': 'nonsense: 1' }, evidence(), 'Correct .github/signalbox.yml:1.'],
  ])('says what to change in case %#', async (files, body, line) => {
    const { task, send, outcome, check } = await shop();
    task();
    const n = send(files, { body });
    const [comment] = (await outcome(n)).comments;
    expect([check(n)?.title?.slice(0, line.length), comment.split('\n')[0].replace('\u2060', '')]).toEqual([
      line,
      `**${line}**`,
    ]);
  });

  it('fits a commit status, and keeps the author’s words as text', async () => {
    const { send, outcome, check } = await shop();
    const n = send({ [`src/${'long/'.repeat(40)}@team *a*.ts`]: 'debugger;\n' }, { body: evidence() });
    const [comment] = (await outcome(n)).comments;
    expect(check(n)?.title).toMatch(/^Remove .{1,100}a\*\.ts:1\. 1 thing to fix: hygiene$/);
    expect(comment.split('\n')[0]).toContain('@\u2060team \\*a\\*.ts');
  });
});
