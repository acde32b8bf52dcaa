import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withEvidence } from '../../../src/core/check/evidence/index.ts';
import { body, codes } from './evidence-support.ts';

const cases = readFileSync(new URL('evidence-bodies.txt', import.meta.url), 'utf8')
  .split(/^=== /m)
  .slice(1)
  .map((text) => [text.slice(0, text.indexOf('\n')), text.slice(text.indexOf('\n') + 1)] as const);

test.each(cases)('description %# gets %s', (expected, text) => {
  expect(codes(text)).toEqual(expected === 'pass' ? [] : [expected]);
});

test.each(cases.filter(([expected]) => expected === 'pass'))(
  'honest description %# can be rewritten',
  (_label, text) => {
    const section = body({ real: '' }).replace('Closes #1', '');
    const once = withEvidence(text, section);
    expect(codes(once)).toEqual([]);
    expect(withEvidence(once, section)).toBe(once);
  },
);
