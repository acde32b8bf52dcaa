import { readdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, fromRows, tempDir } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';
import { project } from '../../support/team.ts';

const file = (fields: string, body = '') => `---\n${fields}\n---\n\n${body}\n`;
const inFolder = (notes: Record<string, string | Buffer>) =>
  Object.fromEntries(Object.entries(notes).map(([name, text]) => [`docs/notes/${name}`, text]));

function shelf(notes: Record<string, string | Buffer> = {}, branch?: string) {
  const local = checkout(inFolder(notes), branch);
  const note = (...args: string[]) => local.run(['note', ...args]);
  const json = async (...args: string[]) => (await note(...args, '--json')).json();
  const found = async (...args: string[]) => (await json('search', ...args)).notes.map(({ id }) => id);
  return { ...local, note, json, found };
}

describe('add', () => {
  it("links the branch's issue, and the note is found again after a rename", async () => {
    const { root, json, note } = shelf({}, 'feature/12-login');
    const { id, path } = await json(
      'add',
      'Tokens last 1 hour',
      '--tag',
      'Auth, API',
      '--path',
      'src\\auth',
      '--body',
      'See #7.',
    );
    expect(path).toBe(`docs/notes/tokens-last-1-hour-${id}.md`);
    expect(readFileSync(join(root, path), 'utf8').replace(/date: .*\n/, '')).toBe(
      file(
        `version: 1\nid: ${id}\ntype: decision\ntitle: Tokens last 1 hour\ntags:\n  - auth\n  - api\npaths:\n  - src/auth\nissues:\n  - 12`,
        'See #7.',
      ),
    );
    renameSync(join(root, path), join(root, 'docs/notes/other.md'));
    expect((await note('show', id.slice(0, 3).toUpperCase())).out).toContain(
      'Relates to #12\nRelates to #7\n\nSee #7.',
    );
    expect((await json('backlinks', '#7')).backlinks).toMatchObject([{ id, link: 'relates' }]);
    expect((await json('add', 'General', '--issue', 'none')).links).toEqual([]);
  });

  it('merges without a conflict when two branches add the same title', async () => {
    const { git, commit, note, found } = shelf({}, 'one');
    await note('add', 'Same');
    commit({});
    git('switch', '-q', '-c', 'two', 'main');
    await note('add', 'Same');
    commit({});
    git('merge', '--no-edit', 'one');
    expect(new Set(await found()).size).toBe(2);
  });

  it('keeps a title out of the path and the front matter', async () => {
    const { root, json } = shelf();
    const added = await json('add', '../../x\n---\nid: evil', '--body', '---\ntype: lesson\n---');
    expect(readdirSync(join(root, 'docs/notes'))).toEqual([`x-id-evil-${added.id}.md`]);
    expect(await json('show', added.id)).toMatchObject({
      title: '../../x --- id: evil',
      type: 'decision',
      body: '---\ntype: lesson\n---',
    });
  });

  it.each([
    [[' '], 'The title is empty'],
    [['x'.repeat(201)], 'over 200 characters'],
    [['T', '--body', 'é'.repeat(40_000)], 'limit of 64 KB'],
    [['T', '--type', 'idea'], 'choose decision, finding, lesson'],
    [['T', '--path', '../x'], 'Cannot use the path "../x"'],
    [['T', '--issue', 'soon'], 'is no issue'],
    [['T', '--supersedes', 'gone'], 'There is no note "gone"'],
    [['T', '--supersedes', 'abc'], 'fits 2 notes'],
  ])('refuses bad input and writes nothing: %#', async (args, message) => {
    const { note, git } = shelf({ 'a.md': file('id: abcd1'), 'b.md': file('id: abcd2') });
    expect(await note('add', ...args)).toMatchObject({ code: 2, err: expect.stringContaining(message) });
    expect(git('status', '--porcelain')).toBe('');
  });

  it('uses the configured folder, if that is inside the repository', async () => {
    const add = (folder: string) =>
      cli(['note', 'add', 'T'], {
        cwd: tempDir({ '.github/signalbox.yml': `notes:\n  folder: ${folder}\n` }),
      });
    expect((await add('.\\wiki\\')).out).toContain('Wrote wiki/t-');
    expect(await add('../wiki')).toMatchObject({
      code: 2,
      err: expect.stringContaining('inside the repository'),
    });
  });
});

it('ranks by title, tag and body, and filters', async () => {
  const { found, note } = shelf({
    'body.md': file('type: finding\npaths: src/db/**\nissue: 3', 'The cache is cold.'),
    'old.md': file('title: Cache everything'),
    'tag.md': file('tags: [cache]\npaths: "*.sql"', 'Nothing.'),
    'title.md': file('title: Caching rules\nsupersedes: old\npaths: src/api', 'Ask the café.'),
  });
  expect(await found('caches')).toEqual(['title', 'tag', 'body', 'old']);
  expect(await found('the cold cache', '-n', '1')).toEqual(['body']);
  expect(await found('CAFE')).toEqual(['title']);
  expect(await found('--type', 'finding')).toEqual(['body']);
  expect(await found('cache', '--tag', 'Cache')).toEqual(['tag']);
  expect(await found('--path', 'src/api/users.ts')).toEqual(['title']);
  expect(await found('--path', 'src/**')).toEqual(['body', 'title']);
  expect(await found('--issue', '3')).toEqual(['body']);
  expect((await note('search', 'everything')).out).toContain('Cache everything (superseded by title)');
  expect((await note('search', 'zebra')).code).toBe(1);
});

describe('notes written by hand', () => {
  const clean = file(
    'id: k1\ntype: lesson\ntitle: "Auth: tokens"\ntags:\n  - a\n  - b\npaths:\n  - "*.{js,ts}"\nissues:\n  - 12\ncontradicts:\n  - other',
    'Café',
  );

  it.each([
    ['BOM and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['Windows-1252', Buffer.from(clean, 'latin1')],
    [
      'scalars and capitals',
      file(
        'ID: K1\nType: Lesson\nTitle: Auth: tokens\nTags: A, B\nPath: *.{js,ts}\nIssue: #12\nContradicts: [[Other]]',
        'Café',
      ),
    ],
    [
      'a heading, flow lists and comments',
      file(
        'id: k1 # fixed\ntype: lesson\ntags: [a, "b"]\npaths: [*.{js,ts}]\nissues:\n- #12\ncontradicts: other.md',
        '# Auth: tokens\n\nCafé',
      ),
    ],
  ])('reads %s as a clean one', async (_, text) => {
    const read = (note: string | Buffer) => shelf({ 'n.md': note, 'other.md': 'x' }).json('show', 'k1');
    expect(await read(text)).toEqual({ ...(await read(clean)), contradicted_by: ['other'], problems: [] });
  });

  it('reads one with no front matter, and takes no link from code', async () => {
    const { json } = shelf({
      'Retry Rules.MD':
        '# Retry twice\n\nAs [[b|that]] and #4, Acme/Lib#8 and https://github.com/acme/lib/pull/9 say, not `#5`, [x](#6) or `[[c]]`.\n\n```\n#7\n```\n',
      'b.md': 'Back to [[retry-rules]].',
      'README.md': '[[nothing]]',
    });
    expect(await json('show', 'retry')).toMatchObject({
      title: 'Retry twice',
      links: [{ issue: '#4' }, { issue: 'acme/lib#8' }, { issue: 'acme/lib#9' }, { note: 'b' }],
      backlinks: [{ id: 'b' }],
    });
    expect(await json('search')).toMatchObject({ total: 2, problems: [] });
  });

  it('reports each fault, and hides no other note', async () => {
    const { root, json, note } = shelf({
      'a.md': file('id: twin'),
      'b.md': file('id: twin'),
      'binary.md': Buffer.from([1, 2, 0, 0]),
      'dangling.md': 'See [[nowhere]].',
      'empty.md': '',
      'large.md': 'x'.repeat(70_000),
      'newer.md': file('version: 2'),
      'open.md': '---\nid: open\n',
      'typo.md': file('contradcits: a'),
    });
    symlinkSync(join(tempDir({ 'private.md': 'Private' }), 'private.md'), join(root, 'docs/notes/link.md'));
    const { notes, problems } = await json('search');
    expect(notes.map(({ id }) => id)).toEqual(['twin', 'twin', 'dangling', 'typo']);
    expect(Object.fromEntries(problems.map(({ path, kind }) => [path.slice(11, -3), kind]))).toEqual({
      b: 'duplicate_id',
      binary: 'unreadable',
      dangling: 'dangling_link',
      empty: 'unreadable',
      large: 'unreadable',
      link: 'unreadable',
      newer: 'newer_format',
      open: 'unreadable',
      typo: 'bad_field',
    });
    expect(await note('show', 'newer')).toMatchObject({
      code: 2,
      err: expect.stringContaining('Upgrade Signalbox'),
    });
    expect((await json('show', 'docs/notes/b.md')).path).toBe('docs/notes/b.md');
  });
});

describe('the report', () => {
  const rivals = {
    'a.md': file('title: Use <b>cookies</b> @tom\ncontradicts: b'),
    'b.md': file('title: Use headers\ncontradicts: [a, 1, 9]'),
  };

  it('shows a contradiction once, until it is settled', async () => {
    const { root, note } = shelf(rivals);
    const report = (...args: string[]) =>
      fromRows([{ number: 1 }, { number: 9, state: 'CLOSED' }], ['report', ...args], { cwd: root });
    const subjects = async () =>
      (await report('--json'))
        .json()
        .needs_a_person.flatMap(({ kind, subject }) => (kind === 'contradictions' ? subject : []));
    expect(await subjects()).toEqual(['docs/notes/a.md', 'Issue 1']);
    await report('-o', 'page.html');
    const page = readFileSync(join(root, 'page.html'), 'utf8');
    expect([page.includes('Notes that contradict'), page.includes('<b>cookies')]).toEqual([true, false]);
    await note('add', 'Use both', '--supersedes', 'b');
    expect(await subjects()).toEqual([]);
  });

  it('reads the default branch in batches, and writes an unchanged dashboard once', async () => {
    const { github, repo, alice, task, run } = await project();
    task();
    const others = Array.from({ length: 118 }, (_, index) => [`n${index}.md`, `Note ${index}`]);
    alice.push(inFolder({ ...rivals, ...Object.fromEntries(others) }) as Record<string, string>);
    await run(['report', '--publish']);
    expect(repo.issue(2).body).toContain('Notes that contradict (2)');
    github.clearRequests();
    await run(['report', '--publish']);
    expect(github.writes()).toEqual([]);
    expect(
      github.requests.filter((request) => JSON.stringify(request).includes('docs/notes')).length,
    ).toBeLessThanOrEqual(4);
  });
});
