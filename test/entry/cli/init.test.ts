import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { defaultConfig } from '../../../src/core/config/default-config.ts';
import { parseConfig } from '../../../src/core/config/parse.ts';
import { cli, tempDir } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';
import { STOCK_GITIGNORE } from '../../support/installed.ts';
import { team } from '../../support/team.ts';

async function init(files: Record<string, string> = {}, ...args: string[]) {
  const root = tempDir({ 'src/index.ts': '', ...files });
  execFileSync('git', ['init', '-q'], { cwd: root });
  const run = async () => (await cli(['init', '--json', ...args], { cwd: join(root, 'src') })).json();
  return { ...(await run()), run, read: (path: string) => readFileSync(join(root, '.github', path), 'utf8') };
}

it('writes a configuration that means the defaults and fits its schema', async () => {
  const { read } = await init();
  const validate = new Ajv().compile(JSON.parse(read('signalbox.schema.json')));
  const uncommented = read('signalbox.yml').replace(/^( +)# (?!any_value)(?= *[\w-]+: )/gm, '$1');
  expect(Object.keys(parse(uncommented).labels.categories.status.transitions)).toHaveLength(2);
  for (const text of [read('signalbox.yml'), uncommented]) {
    expect(parseConfig(Buffer.from(text), 'signalbox.yml')).toEqual(defaultConfig());
    expect(validate(parse(text))).toBe(true);
  }
  expect(validate({ labels: { triag: 'x' } })).toBe(false);
});

it('writes a workflow with the Action beside it, or with a published one', async () => {
  const { read } = await init();
  const { steps } = parse(read('workflows/signalbox.yml')).jobs.signalbox;
  expect(steps.at(-1)).toEqual({ uses: './.github/actions/signalbox' });
  expect(read(`actions/signalbox/${parse(read('actions/signalbox/action.yml')).runs.main}`)).toContain(
    'GITHUB_EVENT_NAME',
  );

  const published = await init({}, '--action', 'acme/signalbox/action@v1');
  expect(parse(published.read('workflows/signalbox.yml')).jobs.signalbox.steps).toEqual([
    { uses: 'acme/signalbox/action@v1' },
  ]);
  expect(published.created).toHaveLength(7);
  expect((await init({}, '--app')).created).toHaveLength(4);
});

it("has the workflow follow the repository's own CI", async () => {
  const { read } = await init({
    '.github/workflows/a.yml': 'name: "Unit: tests"\non: [pull_request]',
    '.github/workflows/b.yaml': 'on:\n  push:\n    branches: [main]',
    '.github/workflows/c.yml': 'name: Nightly\non:\n  schedule: []',
  });
  const { on } = parse(read('workflows/signalbox.yml'));
  expect(on.workflow_run.workflows).toEqual(['Unit: tests', '.github/workflows/b.yaml', 'Signalbox relay']);
});

it('overwrites nothing, however the existing file is spelled', async () => {
  const own = {
    '.github/signalbox.yaml': '# ours',
    'docs/PULL_REQUEST_TEMPLATE.md': 'ours',
    '.github/workflows/signalbox.yml': 'ours',
  };
  const { kept, read, run } = await init(own);
  expect(kept).toEqual(Object.keys(own));
  expect(read('workflows/signalbox.yml')).toBe('ours');
  expect((await run()).created).toEqual([]);
});

it("writes a form with the team's values, whose answers leave nothing to triage", async () => {
  const config = 'labels:\n  categories:\n    component:\n      values: [engine, "on"]';
  const { body: fields } = parse(
    (await init({ '.github/signalbox.yml': config })).read('ISSUE_TEMPLATE/task.yml'),
    { version: '1.1' },
  );
  const body = fields
    .map(({ attributes }) => `### ${attributes.label}\n\n${attributes.options?.at(-1) ?? '_No response_'}`)
    .join('\n\n');
  const { tom, settle, repo } = await team({ config });
  const n = tom.open({ title: 'From the form', body });
  await settle();
  expect(repo.issue(n)).toMatchObject({
    labels: ['component:on', 'priority:low', 'effort:large', 'status:ready'],
    comments: [],
  });
});

it('writes nothing that a stock .gitignore drops, and says so where another rule does', async () => {
  const stock = checkout({ '.gitignore': STOCK_GITIGNORE });
  const { created, ignored } = (await stock.run(['init', '--json'])).json();
  stock.commit({});
  expect([stock.git('ls-files', '.github').split('\n'), ignored]).toEqual([created.toSorted(), []]);

  const { err } = await checkout({ '.gitignore': '*.mjs\n*.txt\n!licenses.txt\n' }).run(['init']);
  expect(err).toContain('index.mjs (.gitignore:1:*.mjs)');
  expect(err).toMatch(/git add --force \.github\/actions\/signalbox\/index\.mjs\n/);
});

it("writes a form that GitHub's rules allow, whatever the categories are called", async () => {
  const config = [
    'labels:',
    '  categories:',
    '    risk: { values: [None, low, "1,000"], required: true }',
    '    impact: { values: [none] }',
    '    goal: { values: [growth] }',
    '    relationships: { values: [partner] }',
  ].join('\n');
  const text = (await init({ '.github/signalbox.yml': config })).read('ISSUE_TEMPLATE/task.yml');
  const { body: fields } = parse(text);
  const ids = fields.map(({ id }) => id);
  expect([new Set(ids).size, ids.includes('impact')]).toEqual([ids.length, false]);
  expect(fields.find(({ id }) => id === 'risk')).toMatchObject({
    attributes: { options: ['low', '1,000'] },
    validations: { required: false },
  });
  expect(text).toContain('- "1,000"');
});
