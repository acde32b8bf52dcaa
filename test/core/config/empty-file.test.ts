import { expect, it } from 'vitest';
import { literal } from '../../../scripts/bundling.ts';
import { EMPTY_FILE } from '../../../src/core/config/empty-file.ts';

it('survives being written as source, as the build does', () => {
  expect(new Function(`return ${literal(EMPTY_FILE)}`)()).toStrictEqual(EMPTY_FILE);
});
