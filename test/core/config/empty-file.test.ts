import { expect, it } from 'vitest';
import { EMPTY_FILE } from '../../../src/core/config/empty-file.ts';

it('survives being written as JSON, as the build does', () => {
  expect(JSON.parse(JSON.stringify(EMPTY_FILE))).toStrictEqual(EMPTY_FILE);
});
