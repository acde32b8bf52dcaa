import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { triggerOf } from '../../src/adapters/github/events.ts';
import { withMarker } from '../../src/core/tracker/marker.ts';
import { holds, passesFilter, workflowErrors } from '../fake-github/actions/workflow-file.ts';
import { checkout } from '../support/git.ts';
import { COPY, ciWorkflow, copyReleasedFiles, installed, WORKFLOW } from '../support/installed.ts';

async function written(files: Record<string, string> = {}, args: string[] = [], remote?: string) {
  const local = checkout(files);
  if (remote) local.git('remote', 'add', 'origin', remote);
  // An export keeps init from asking the remote's host for labels.
  await local.run(['init', '--from', '-', ...args], { stdin: '[]' });
  return { root: local.root, text: readFileSync(join(local.root, WORKFLOW), 'utf8') };
}

async function errorsIn(root: string): Promise<string[]> {
  const folder = join(root, '.github/workflows');
  const names = readdirSync(folder);
  expect(names.length).toBeGreaterThan(1);
  return (
    await Promise.all(names.map((name) => workflowErrors(name, readFileSync(join(folder, name), 'utf8'))))
  ).flat();
}

describe("GitHub's workflow parser", () => {
  it('accepts every workflow that we write or keep', async () => {
    expect(await errorsIn('.')).toEqual([]);
    expect(await errorsIn((await written()).root)).toEqual([]);
    expect(await errorsIn((await written({}, ['--action', 'acme/signalbox/action@v1'])).root)).toEqual([]);
    expect(await errorsIn((await written({}, [], 'git@git.example.com:acme/shop.git')).root)).toEqual([]);
  });

  it('refuses a misspelt key and a broken condition', async () => {
    const { text } = await written();
    expect(await workflowErrors('a.yml', text.replace('queue:', 'queu:'))).toHaveLength(1);
    expect(await workflowErrors('a.yml', text.replace('startsWith(', 'begins('))).not.toEqual([]);
  });
});

it("keeps this repository's own workflows as init writes them", async () => {
  const { root, text } = await written({
    '.github/workflows/ci.yml': readFileSync('.github/workflows/ci.yml', 'utf8'),
  });
  const relay = '.github/workflows/signalbox-relay.yml';
  expect(readFileSync(WORKFLOW, 'utf8')).toBe(text.replaceAll(COPY, 'action'));
  expect(readFileSync(relay, 'utf8')).toBe(readFileSync(join(root, relay), 'utf8'));
});

it('names each CI workflow by a pattern that matches it alone', async () => {
  const names = ['C/C++ CI', '[api] tests', 'Ready?', '!important', 'All *', 'a\\b', 'Unit: "tests" $&'];
  const files = Object.fromEntries(
    names.map((name, index) => [`.github/workflows/${index}.yml`, ciWorkflow(name)]),
  );
  const { workflows } = parse((await written(files)).text).on.workflow_run;
  const others = ['a tests', 'Read', 'All of it', 'Signalbox'];
  expect([...names, ...others].filter((name) => passesFilter(workflows, name))).toEqual(names);
  expect(() => passesFilter(['C/C++ CI'], 'CI')).toThrow();
});

it('lets through every comment that the Action acts on, and no chatter', async () => {
  const { if: condition } = parse((await written()).text).jobs.signalbox;
  const event = (body: string, from = '') => ({
    action: 'edited',
    issue: { number: 1 },
    comment: { id: 1, body },
    changes: { body: { from } },
  });
  const starts = (payload: object) => holds(condition, { event_name: 'issue_comment', event: payload });
  const outdated = withMarker(
    { kind: 'standing', held: false, waiting: false, cycle: false, outdated: true, refs: [] },
    'text',
  );
  const piece = fc.constantFrom(
    '/',
    '/why',
    'Thanks',
    ' ',
    '\t',
    '\n',
    '\r',
    'Duplicate of #2',
    'DUPLICATE OF',
    outdated,
  );
  const text = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(
      text,
      text,
      (body, from) => !triggerOf('issue_comment', event(body, from)) || starts(event(body, from)),
    ),
    { numRuns: 1000 },
  );
  expect(triggerOf('issue_comment', event('', outdated))).toBeDefined();
  expect(
    ['Thanks!', 'See https://example.com/a and src/b.ts', 'Either/or'].filter((body) => starts(event(body))),
  ).toEqual([]);
});

it('cancels no run that waits, as the first release did', async () => {
  const burst = async (options: Parameters<typeof installed>[0]) => {
    const { alice, task, settle } = await installed({ ...options, runsSteps: false });
    const n = task('', []);
    for (const body of ['/why', '/graph', '/status']) alice.comment(n, body);
    return (await settle()).filter(({ conclusion }) => conclusion === 'cancelled').length;
  };
  expect([await burst({ install: async (local) => copyReleasedFiles(local) }), await burst({})]).toEqual([
    2, 0,
  ]);
});

it('leaves out what Enterprise Server lacks', async () => {
  const server = await written({}, [], 'https://git.example.com/acme/shop.git');
  expect(server.text).not.toMatch(/concurrency|queue: max|, field_added/);
  for (const remote of ['git@github.com:acme/shop.git', 'https://acme.ghe.com/acme/shop'])
    expect((await written({}, [], remote)).text).toMatch(/field_added, field_removed.*queue: max/s);
});

/** The figures in docs/action.md. */
it('costs a private repository the minutes that the manual states', async () => {
  const minutes = async (options: Parameters<typeof installed>[0]) => {
    const scene = await installed({
      ...options,
      private: true,
      runsSteps: false,
      files: { '.github/workflows/ci.yml': ciWorkflow('CI') },
    });
    const { github, repo, alice, task, propose, settle } = scene;
    const cost = async (...steps: (() => unknown)[]) => {
      let jobs = 0;
      for (const step of steps) {
        step();
        jobs += (await settle()).filter(({ conclusion }) => conclusion !== 'cancelled').length;
      }
      return jobs;
    };
    // At the start of a second, so that the issue and its labels get the same time.
    github.clock.advance(1000 - (github.clock.now() % 1000));
    const issue = await cost(
      task,
      () => alice.edit(1, { body: 'More detail' }),
      () => alice.label(1, 'bug'),
      () => alice.comment(1, 'See https://example.com/log'),
      () => alice.comment(1, '/why'),
      () => alice.close(1),
    );
    const push = (text: string) => () => alice.push({ 'a.txt': text }, { branch: 'work' });
    const pull = await cost(
      push('1'),
      () => propose({ 'a.txt': '2' }, { branch: 'work', body: '' }),
      push('3'),
      push('4'),
      () => alice.merge(2),
      () => alice.deleteBranch('work'),
    );
    const bump = await cost(() =>
      propose({ 'b.txt': '' }, { by: repo.as('dependabot[bot]'), branch: 'bump', body: '' }),
    );
    const [, hours] = parse(repo.file(WORKFLOW) ?? '').on.schedule[0].cron.split(' ');
    return { issue, pull, bump, sweeps: (30 * 24) / Number(hours.split('/')[1] ?? 1) };
  };
  expect(await minutes({})).toEqual({ issue: 5, pull: 10, bump: 3, sweeps: 120 });
  expect(await minutes({ install: async (local) => copyReleasedFiles(local) })).toEqual({
    issue: 7,
    pull: 15,
    bump: 4,
    sweeps: 720,
  });
});
