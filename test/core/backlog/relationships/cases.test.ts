import { describe, expect, it } from 'vitest';
import { readRelationships } from '../../../../src/core/backlog/relationships/index.ts';
import { CASE_FILES, type Edges, edgesOf, home, loadCases } from './cases.ts';

function flatten(edges: Edges): string[] {
  return Object.entries(edges).flatMap(([type, refs]) => refs.map((ref) => `${type} ${ref}`));
}

describe.each(CASE_FILES)('%s', (file) => {
  const cases = loadCases(file);

  it.each(cases.filter(({ gap }) => !gap))('$id', ({ body, expect: edges, unclear = [], or_reported }) => {
    const reasons = readRelationships(body, home).unclear.map(({ reason }) => reason);
    const isReported = or_reported && reasons.length > 0;
    expect([edgesOf(body), reasons]).toEqual(isReported ? [{}, ['not-understood']] : [edges, unclear]);
  });

  // Closing a gap fails its test, as a reminder to take the mark off.
  it.each(cases.filter(({ gap }) => gap))('$id is a known gap: $gap', ({ body, expect: edges, gap }) => {
    const [found, wanted] = [flatten(edgesOf(body)), flatten(edges)];
    const wrong = found.filter((edge) => !wanted.includes(edge));
    if (gap === 'wrong') expect(wrong).not.toEqual([]);
    else expect({ wrong, isShort: found.length < wanted.length }).toEqual({ wrong: [], isShort: true });
  });
});
