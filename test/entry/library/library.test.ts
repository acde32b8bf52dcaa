import { expect, it } from 'vitest';
import * as signalbox from '../../../src/entry/library/index.ts';
import { cli, ghExport, tempDir } from '../../support/cli.ts';

const { graph, plan, prioritize, readLabels, readRelationships } = signalbox;

const issues = ghExport([
  { number: 1, labels: ['P3', 'area/api'] },
  { number: 2, labels: ['P0'], body: 'Depends on #1' },
  { number: 3, body: 'Blocked by #99\n\nPart of #4' },
  { number: 4 },
]);
const config = 'labels:\n  categories:\n    component:\n      values: [api, billing]\n';

it('exports five functions and no more', () => {
  expect(Object.keys(signalbox).sort()).toEqual([
    'graph',
    'plan',
    'prioritize',
    'readLabels',
    'readRelationships',
  ]);
});

it.each([
  ['prioritize', () => prioritize(issues)],
  ['prioritize --assume-closed', () => prioritize(issues, { assumeClosed: true })],
  ['prioritize --config c.yml --component api', () => prioritize(issues, { config, component: 'api' })],
  ['graph', () => graph(issues)],
  ['plan --agents 2', () => plan(issues, { agents: 2 })],
])('answers as %s does', async (command, call) => {
  const cwd = tempDir({ 'issues.json': JSON.stringify(issues), 'c.yml': config });
  const printed = await cli([...command.split(' '), '--from', 'issues.json', '--json'], { cwd });
  expect(await call()).toStrictEqual(printed.json());
});

it('reads a body, with links to its own repository as short references', () => {
  const body = 'Depends on https://git.example/Acme/shop/issues/1 and acme/lib#2\n\nMight block #3';
  expect(readRelationships(body, { repo: 'Acme/Shop', host: 'git.example' })).toEqual({
    declarations: [
      { type: 'depends_on', to: '#1' },
      { type: 'depends_on', to: 'acme/lib#2' },
    ],
    unclear: [{ reason: 'not-understood', text: 'Might block #3' }],
  });
  expect(readRelationships(null)).toEqual({ declarations: [], unclear: [] });
});

it('reads labels by the configuration', () => {
  const labels = ['P0', 'area/billing', 'bug'];
  expect(readLabels(labels)).toEqual({
    values: { priority: ['critical'], component: ['billing'] },
    unknown: [],
  });
  expect(readLabels(['area/billing', 'area/cli'], { config })).toEqual({
    values: { component: ['billing'] },
    unknown: ['area/cli'],
  });
});

it('passes on warnings', async () => {
  const warnings: string[] = [];
  await prioritize([{ number: 1, body: '', labels: [], assignees: [] }], {
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringContaining('no "state" field')]);
});

it.each([
  ['"labels.0.name" of issue #1', () => prioritize([{ number: 1, body: '', labels: [{ name: 7 }] }])],
  ['as an array', () => graph('[]' as never)],
  ['OWNER/NAME', () => graph(issues, { repo: 'shop' })],
  ['1 or more', () => plan(issues, { agents: 0 })],
  ['config:1', () => prioritize(issues, { config: 'nonsense: true' })],
])('refuses bad input, saying %s', async (message, call) => {
  await expect(call()).rejects.toThrow(message);
});
