import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { workflowErrors } from '../../fake-github/actions/workflow-file.ts';
import { fromRows } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';
import { COPY, ciWorkflow, copyReleasedFiles, STOCK_GITIGNORE, WORKFLOW } from '../../support/installed.ts';
import { project } from '../../support/team.ts';

const ORIGINALS = '.github/signalbox.originals.json';

function repository(files: Record<string, string> = {}) {
  const local = checkout(files);
  const read = (path: string) => readFileSync(join(local.root, path), 'utf8');
  const edit = (path: string, ...pairs: [string | RegExp, string][]) => {
    for (const [from, to] of pairs) {
      expect(read(path)).toMatch(from);
      local.write({ [path]: read(path).replace(from, () => to) });
    }
  };
  const upgrade = (...flags: string[]) => local.run(['init', '--upgrade', ...flags]);
  return { ...local, read, edit, upgrade };
}

function released(files: Record<string, string> = {}) {
  const local = repository(files);
  copyReleasedFiles(local);
  return local;
}

describe('init --upgrade', () => {
  it("turns the first release's files into today's, once, and leaves the user's own alone", async () => {
    const [old, fresh] = [released({ '.gitignore': STOCK_GITIGNORE }), repository()];
    await fresh.run(['init']);
    old.commit({});
    const dry = await old.upgrade('--dry-run');
    expect(old.git('status', '--porcelain')).toBe('');
    const { code, out } = await old.upgrade();
    expect([code, out.split('\n\n')[0]]).toEqual([0, dry.out.split('\n\n')[0]]);
    for (const path of [
      WORKFLOW,
      '.github/workflows/signalbox-relay.yml',
      `${COPY}/action.yml`,
      `${COPY}/index.mjs`,
      ORIGINALS,
    ])
      expect(old.read(path) === fresh.read(path), path).toBe(true);
    expect(existsSync(join(old.root, COPY, 'dist'))).toBe(false);
    expect(old.git('status', '--porcelain')).not.toMatch(/github\/signalbox\.yml|task\.yml|template\.md/);
    expect((await old.upgrade()).out).toContain('Everything is up to date.');
  });

  it('keeps edits, also those on or beside the lines that change', async () => {
    const { edit, read, write, upgrade } = released({ '.github/workflows/c.yml': ciWorkflow('C/C++ CI') });
    edit(
      WORKFLOW,
      ['["CI"]', '["C/C++ CI","Nightly"]'],
      ['ubuntu-latest', '[self-hosted, linux] # ours'],
      ['  pull_request_target:\n', '  # Only the trunk.\n  pull_request_target:\n    branches: [main]\n'],
      ['  check_suite:\n    types: [completed]\n', ''],
      ['checkout@v5', 'checkout@v6'],
      ['  merge_group:\n', '  merge_group: # our queue\n'],
      [/\n$/, '\n        with:\n          rank: true\n      - run: echo done\n'],
    );
    write({ [WORKFLOW]: read(WORKFLOW).replaceAll('\n', '\r\n') });
    expect((await upgrade('--json')).json().conflicts).toEqual([]);
    const text = read(WORKFLOW);
    const { on, jobs, permissions } = parse(text);
    expect(await workflowErrors(WORKFLOW, text)).toEqual([]);
    expect(on.workflow_run.workflows.toSorted()).toEqual(['C/C\\+\\+ CI', 'Nightly', 'Signalbox relay']);
    expect([on.pull_request.branches, on.pull_request_target, on.check_suite, permissions.statuses]).toEqual([
      ['main'],
      undefined,
      undefined,
      'write',
    ]);
    expect(jobs.signalbox).toMatchObject({
      if: parse(readFileSync('templates/workflow.yml', 'utf8')).jobs.signalbox.if,
      'runs-on': ['self-hosted', 'linux'],
      concurrency: { queue: 'max' },
      steps: [{ uses: 'actions/checkout@v6' }, { with: { rank: true } }, { run: 'echo done' }],
    });
    expect(text).toMatch(/# Only the trunk\..*# Require the status.*# ours/s);
    expect(text).toMatch(/merge_group: # our queue\r\n {2}# The relay.*status:\r\n {2}# A push starts/s);
    expect(text).not.toMatch(/also for forks|the check to require|[^\r]\n/);
  });

  it("keeps the user's side of a conflict, and shows ours", async () => {
    const { edit, read, upgrade } = released();
    edit(WORKFLOW, ['17 * * * *', '0 9 * * 1'], ['  create:\n', '  create: {}\n']);
    const { code, out } = await upgrade();
    expect([code, parse(read(WORKFLOW)).on]).toMatchObject([
      0,
      { schedule: [{ cron: '0 9 * * 1' }], create: {} },
    ]);
    expect(out).toContain(
      'you changed on.schedule.cron, and your version stays. Signalbox now writes:\n  17 */6 * * *',
    );
    expect(out).toContain('you changed on.create, and your version stays. Signalbox no longer writes it.');
  });

  it('goes by what init recorded, so that a later release can tell its changes from edits', async () => {
    const { run, edit, read, write, upgrade } = repository();
    await run(['init']);
    for (const path of [WORKFLOW, ORIGINALS]) edit(path, ['timeout-minutes: 30', 'timeout-minutes: 10']);
    // The first release's value, which is now the user's choice.
    edit(WORKFLOW, ['17 */6 * * *', '17 * * * *']);
    write({ '.github/workflows/new.yml': ciWorkflow('Lint') });
    expect((await upgrade('--json')).json()).toMatchObject({ updated: [WORKFLOW, ORIGINALS], conflicts: [] });
    expect(parse(read(WORKFLOW))).toMatchObject({
      on: { schedule: [{ cron: '17 * * * *' }], workflow_run: { workflows: ['Lint', 'Signalbox relay'] } },
      jobs: { signalbox: { 'timeout-minutes': 30 } },
    });
  });

  it('copies no Action where a published one is used, and moves it to the version given', async () => {
    const { root, run, edit, read, upgrade } = repository();
    await run(['init', '--action', 'acme/signalbox/action@v1']);
    edit(WORKFLOW, [/\n$/, '\n        with: { rank: true }\n']);
    expect((await upgrade()).err).toContain('uses acme/signalbox/action@v1');
    expect((await upgrade('--action', 'other/action@v2')).code).toBe(2);
    await upgrade('--action', 'acme/signalbox/action@v2');
    expect(parse(read(WORKFLOW)).jobs.signalbox.steps).toEqual([
      { uses: 'acme/signalbox/action@v2', with: { rank: true } },
    ]);
    expect(existsSync(join(root, COPY))).toBe(false);
  });

  it('takes None out of the form', async () => {
    const form = '.github/ISSUE_TEMPLATE/task.yml';
    const { edit, read, upgrade } = released();
    edit(form, ['- low\n', '- low\n        - none\n']);
    await upgrade();
    const priority = parse(read(form)).body.find(({ id }) => id === 'priority');
    expect([priority.attributes.options.at(-1), priority.validations]).toEqual(['low', undefined]);
  });

  it.each([
    [WORKFLOW, 'on: [', 'not a valid workflow'],
    [`${COPY}/action.yml`, 'a: [', 'not valid YAML'],
    [ORIGINALS, '{"version": 2}', 'from a newer Signalbox'],
  ])('changes nothing when %s cannot be read', async (path, text, message) => {
    const { commit, git, upgrade } = released();
    commit({ [path]: text });
    expect([await upgrade(), git('status', '--porcelain')]).toMatchObject([
      { code: 2, err: expect.stringContaining(message) },
      '',
    ]);
  });

  it('is what init points to, which adds nothing to an earlier installation', async () => {
    const { json, err } = await released({ '.github/signalbox.schema.json': '{}' }).run(['init', '--json']);
    expect([json().created, err]).toEqual([[], expect.stringContaining('init --upgrade')]);
    expect(await repository().upgrade()).toMatchObject({
      code: 2,
      err: expect.stringContaining('Run signalbox init.'),
    });
  });
});

describe('doctor', () => {
  async function doctorIn(local: ReturnType<typeof repository>, env = {}) {
    local.commit({});
    const committed = local.git('ls-files').split('\n').filter(Boolean);
    const { github } = await project({
      repo: { files: Object.fromEntries(committed.map((path) => [path, local.read(path)])) },
    });
    const { out, json } = await local.run(['doctor', '--json', '--repo', 'acme/shop'], {
      env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice'), ...env },
    });
    return { out, ...Object.fromEntries(json().checks.map((check) => [check.id, check])) };
  }

  it('names a grammar that the copy lacks, which an upgrade restores byte for byte', async () => {
    const local = released();
    await local.upgrade();
    const [lost, damaged] = ['go', 'rust'].map((name) => `${COPY}/grammars/${name}.wasm.br`);
    rmSync(join(local.root, lost));
    local.write({ [damaged]: 'text' });
    expect((await doctorIn(local))['local-workflow'].message).toContain(`${lost} is missing`);
    const { out } = await local.upgrade();
    expect(out).toContain(`created  ${lost}`);
    expect(readFileSync(join(local.root, damaged)).equals(readFileSync('grammars/rust.wasm.br'))).toBe(true);
  });

  it("says what to change in the first release's workflow, and nothing after the upgrade", async () => {
    const local = released({
      '.gitignore': STOCK_GITIGNORE,
      '.github/workflows/c.yml': ciWorkflow('[c] CI'),
    });
    local.edit(WORKFLOW, ['["CI"]', '["[c] CI"]']);
    const before = await doctorIn(local);
    expect(before['local-workflow'].message).toMatch(
      /init --upgrade.*\\\\\[c.*pull_request_target.*signalbox-relay.*statuses: write.*queue: max.*duplicate of.*720/s,
    );
    expect(before.workflow).toMatchObject({
      status: 'fail',
      message: expect.stringContaining('dist/index.mjs is missing'),
    });
    await local.upgrade();
    const after = await doctorIn(local);
    expect([after['local-workflow'].status, after.workflow, after.tokens]).toEqual([
      'ok',
      undefined,
      undefined,
    ]);
  });

  it('says that the two tokens differ, and prints neither', async () => {
    const { out, tokens } = await doctorIn(repository(), { GH_TOKEN: 'another-secret' });
    expect(tokens).toMatchObject({ status: 'warn', message: expect.stringContaining('gh prefers GH_TOKEN') });
    expect(out).not.toMatch(/another-secret|gh[pso]_/);
  });

  it('says so when an export has no labels, and names the triage label', async () => {
    const said = async (labels: string[]) => (await fromRows([{ number: 1, labels }], ['doctor'])).out;
    expect(await said([])).toContain('There are no labels to read.');
    expect(await said(['needs triage'])).toContain('needs triage serves as the triage label');
  });

  it('takes --without-bodies with --from', async () => {
    const stdin = JSON.stringify([{ number: 1, title: 'A', state: 'OPEN', labels: ['P1'] }]);
    const { code, out } = await repository().run(['doctor', '--from', '-', '--without-bodies'], { stdin });
    expect([code, out]).toEqual([0, expect.stringContaining('P1')]);
  });
});
