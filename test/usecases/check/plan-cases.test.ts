import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { checkout } from '../../support/git.ts';

/** Small changes with a plan each, and a model-labelled verdict. */
const cases = readFileSync(new URL('plan-cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

it.each(cases)(
  '$id',
  async ({ files, base_files, spec, spec_path = 'PLAN.md', body = '', expect: conclusion }) => {
    const local = checkout(base_files, 'work');
    local.commit({ ...files, [spec_path]: spec });
    const args = [
      'check',
      '--only',
      'must-haves',
      '--spec',
      spec_path,
      '--body',
      '-',
      '--base',
      'main',
      '--json',
    ];
    expect((await local.run(args, { stdin: body })).json().conclusion).toBe(conclusion);
  },
);
