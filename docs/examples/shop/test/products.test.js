import assert from 'node:assert/strict';
import { test } from 'node:test';
import { products } from '../src/products.js';

test('every product has a price', () => {
  assert.ok(products.every(({ cents }) => cents > 0));
});
