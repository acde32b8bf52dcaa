import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { cli, ghExport, tempDir } from '../../support/cli.ts';

const gh = ghExport([
  { number: 1, title: 'Café 検索 ]}{["', labels: ['🔥 priority: high'] },
  { number: 2, body: 'Depends on #1\r\n\r\nC:\\', assignees: [{ login: 'alice' }] },
  { number: 3, state: 'CLOSED', stateReason: 'NOT_PLANNED' },
  { number: 4, body: 'Blocked by https://github.com/acme/shop/issues/3' },
  { number: 5, state: 'MERGED' },
  { number: 6, body: 'Depends on acme/shop#5' },
]).map((row) => ({
  ...row,
  url: `https://github.com/acme/shop/${row.state === 'MERGED' ? 'pull' : 'issues'}/${row.number}`,
}));

const rest = gh.map(({ state, stateReason, createdAt, url, body, ...row }) => ({
  ...row,
  url: `https://api.github.com/repos/acme/shop/issues/${row.number}`,
  html_url: url,
  body: body || null,
  comments: 2,
  created_at: createdAt,
  state: state === 'OPEN' ? 'open' : 'closed',
  state_reason: stateReason?.toLowerCase() ?? null,
  ...(state === 'MERGED' && { pull_request: { merged_at: createdAt } }),
}));

const pages = [rest.slice(0, 4), rest.slice(3)];
const json = (value: unknown, indent?: number) => JSON.stringify(value, undefined, indent);
const utf16 = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}\r\n`, 'utf16le');
const run = (content: string | Buffer, ...args: string[]) =>
  cli(['prioritize', '--from', 'issues.json', ...args], { cwd: tempDir({ 'issues.json': content }) });

it('reads the gh listing', async () => {
  const { ready, blocked } = (await run(json(gh), '--json')).json();
  expect(ready).toMatchObject([{ number: 1, title: gh[0].title, priority: 'high' }, { number: 6 }]);
  expect(blocked).toMatchObject([
    { number: 2, blocked_by: ['#1'] },
    { number: 4, blocked_by: ['#3'] },
  ]);
});

it.each([
  ['gh api --paginate', pages.map((page) => json(page)).join('')],
  ['gh api --paginate on a terminal', pages.map((page) => json(page, 2)).join('\n')],
  ['gh api --paginate --slurp', json(pages)],
  ['JSON Lines', `${gh.map((row) => json(row)).join('\r\n')}\r\n\r\n`],
  ['a search result', json({ total_count: 6, items: rest })],
  ['a byte-order mark', `\ufeff${json(gh)}`],
  ['two files joined, each with a mark', pages.map((page) => `\ufeff${json(page)}`).join('')],
  ['PowerShell redirection', utf16(json(gh, 2))],
  ['PowerShell redirection through code page 437', utf16(iconv.decode(Buffer.from(json(gh)), 'cp437'))],
  ['PowerShell redirection through code page 850', utf16(iconv.decode(Buffer.from(json(gh)), 'cp850'))],
  ['ConvertTo-Json', utf16(json({ value: gh, Count: 6 }, 4))],
  [
    'ConvertTo-Json past its depth',
    json(
      gh.map((row) => ({ ...row, labels: row.labels.map(({ name }) => `@{id=1; name=${name}; color=fff}`) })),
    ),
  ],
  ['UTF-8 saved again after code page 850', iconv.decode(Buffer.from(json(gh)), 'cp850')],
  ['big-endian UTF-16', utf16(json(gh)).swap16()],
  [
    'capitalised keys',
    json(gh).replace(/"([a-z])(\w*)":/g, (_, first, others) => `"${first.toUpperCase()}${others}":`),
  ],
  ['newest first', json(gh.toReversed())],
])('reads %s alike', async (_, content) => {
  expect((await run(content, '--json')).json()).toEqual((await run(json(gh), '--json')).json());
});

it('keeps an issue waiting on a native blocker that the REST listing only counts', async () => {
  const counted = rest.map((row) => ({
    ...row,
    issue_dependencies_summary: { blocked_by: row.number < 3 ? 1 : 0 },
  }));
  const { blocked } = (await run(json(counted), '--json')).json();
  expect(blocked.slice(0, 2)).toMatchObject([
    { number: 1, blocked_by: ['hidden#0'] },
    { number: 2, blocked_by: ['#1'] },
  ]);
});

it('reads a long list alike on one line, in pages and indented', async () => {
  const body = `Depends on #1\n\n${'},{"number": '.repeat(100)}`;
  const rows = ghExport(Array.from({ length: 500 }, (_, index) => ({ number: index + 1, body })));
  // Comments that start as the entries do make a cut fall inside an entry.
  const nested = rows.map((row) => ({ ...row, comments: [row, row] }));
  const expected = (await run(json(rows, 1), '--json')).json();
  expect(expected.blocked).toHaveLength(499);
  for (const content of [json(rows), json(nested), json(rows.slice(0, 300)) + json(rows.slice(300))])
    expect((await run(content, '--json')).json()).toEqual(expected);
  expect((await run(json(rows).slice(0, -9))).err).toContain('issues.json:1: The JSON stops short');
});

describe('a file that cannot be used', () => {
  it.each([
    ['no bodies', json([{ number: 1, title: 'One' }]), 'has no "body" field'],
    ['nothing', ' \n', 'is empty'],
    ['the table that gh prints', '12\tOPEN\tA title\n', 'issues.json:1: This is not JSON.'],
    ['a cut-off export', json(gh, 2).slice(0, 300), 'was cut off'],
    ['a broken line', `${json(gh[0])}\n{"number": 2,, "body": ""}`, 'issues.json:2: This is not valid JSON.'],
    ['an API error', json({ message: 'Bad credentials' }), 'Bad credentials'],
    ['other JSON', json([1, 2]), 'not a list of issues'],
    ['no numbers', json([{ body: '' }]), 'no "number" field'],
    ['an unknown state', json([{ number: 7, body: '', state: 'DONE' }]), '"state" of issue #7'],
    [
      'an ambiguous date',
      json([{ number: 7, body: '', createdAt: '01/02/2026' }]),
      'expected a time such as',
    ],
  ])('with %s is refused, with the command to run', async (_, content, cause) => {
    const { code, out, err } = await run(content);
    expect([code, out]).toEqual([2, '']);
    expect(err).toContain(cause);
    expect(err).toMatch(/gh issue list --state all .*--json \S*body/);
  });

  it('is refused when it is missing or past the size limit', async () => {
    const cwd = tempDir({ 'huge.json': '' });
    truncateSync(join(cwd, 'huge.json'), 300 * 1024 ** 2);
    expect(await cli(['prioritize', '--from', 'huge.json'], { cwd })).toMatchObject({
      code: 2,
      err: expect.stringContaining('256 MB'),
    });
    expect(await cli(['prioritize', '--from', 'gone.json'], { cwd })).toMatchObject({
      code: 2,
      err: expect.stringContaining('no such file'),
    });
  });
});

it("warns of absent fields and of gh's default limit", async () => {
  const { code, err } = await run(
    json(Array.from({ length: 30 }, (_, index) => ({ number: index + 1, body: '' }))),
  );
  expect(code).toBe(0);
  expect(err).toContain('no "labels" field');
  expect(err).toContain('--limit 10000');
});

it('says so when it has to guess the code page', async () => {
  const { out, err } = await run(Buffer.from(json(ghExport([{ number: 1, title: 'Café' }])), 'latin1'));
  expect([out, err]).toEqual([expect.stringContaining('Café'), expect.stringContaining('is not UTF-8')]);
});

it('takes an empty list for a backlog with nothing ready', async () => {
  expect(await run('[]')).toMatchObject({
    code: 1,
    out: expect.stringContaining('there are no open issues'),
  });
});
