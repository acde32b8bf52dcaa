import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { ContextFacts } from '../../../src/core/context/facts.ts';
import { fitContext } from '../../../src/core/context/fit.ts';
import { FORMS } from '../../../src/core/context/part.ts';
import { partsOf } from '../../../src/core/context/parts.ts';
import { visibleJson, visibleText } from '../../../src/core/context/visible-text.ts';
import { headingsOf, LINES, longText, times, tokensIn } from './support.ts';

const by = { author: 'eve', isTrusted: false };

function materialOf([
  body = '',
  spec = '',
  other = '',
  note = '',
  code = '',
  said = '',
]: string[]): ContextFacts {
  const neighbour = { state: 'open', text: { ...by, title: other.slice(0, 30), body: other } };
  const issue = { ref: '#1', title: 'The goal', body, state: 'open', labels: [], ...by };
  return {
    issue: issue as unknown as ContextFacts['issue'],
    claim: undefined,
    blockers: [{ ref: '#2', ...neighbour }],
    findings: [{ pull: 9, head: 'abcdef0', texts: said.split('\n').slice(0, 5), ...by }],
    checkpoint: {
      number: 1,
      agent: 'ann',
      at: '2026-01-05T10:00:00Z',
      step: said.slice(0, 300),
      next: 'More',
      decisions: said.split('\n').slice(0, 20),
      blockers: [{ text: said.slice(0, 100), open: true }],
    },
    values: [{ key: 'api', readVersion: 1, version: 2, agent: 'bob', isChanged: true, value: { said } }],
    spec: { path: 'spec.md', text: spec },
    parents: [{ ref: '#3', ...neighbour }],
    related: [{ ref: '#4', relation: 'Related to', ...neighbour }],
    comments: [{ id: 1, at: 0, body: said, ...by }],
    notes: [{ id: 'a', type: 'lesson', title: note.slice(0, 30), body: note, path: 'a.md', why: 'linked' }],
    files: [{ path: 'a.ts', why: 'declared', lines: code.split('\n') }],
    imports: [{ path: 'b.ts', why: 'imported', lines: code.split('\n') }],
    otherFiles: ['c.png'],
    gaps: [],
  };
}

const OPTIONS = { seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? 60) };
const sixOf = (text: fc.Arbitrary<string>) => fc.array(text, { minLength: 6, maxLength: 6 });

it('is never over budget or far short of it, always has the goal, and loses nothing to a larger budget', async () => {
  const text = fc.oneof(
    {
      weight: 5,
      arbitrary: fc
        .tuple(fc.nat(60), fc.constantFrom(...Object.values(LINES)))
        .map(([amount, line]) => times(amount, line)),
    },
    { weight: 1, arbitrary: fc.nat(12).map(longText) },
    { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 400, size: 'max' }) },
  );
  const budgets = fc.tuple(fc.integer({ min: 120, max: 5000 }), fc.nat(3000));
  const property = fc.asyncProperty(sixOf(text), budgets, async (texts, [budget, more]) => {
    const parts = partsOf(materialOf(texts));
    const [small, large] = [await fitContext(parts, budget), await fitContext(parts, budget + more)];
    expect(tokensIn(`${small.markdown}\n`)).toBeLessThanOrEqual(budget);
    expect(small.markdown).toMatch(/^# Issue #1.*The goal.*\n## Blockers: #2/s);
    const isCut = small.parts.some(({ form }) => form !== 'whole');
    expect(headingsOf(small.markdown).includes('## Left out')).toBe(isCut);
    // One piece of the dearest text is 640 tokens, and the floor of four characters a token costs prose a fifth.
    if (isCut) expect(tokensIn(small.markdown)).toBeGreaterThan(budget * 0.75 - 640);
    for (const [index, { form, markdown }] of small.parts.entries()) {
      const grown = large.parts[index];
      expect(FORMS.indexOf(grown.form)).toBeGreaterThanOrEqual(FORMS.indexOf(form));
      const lost = markdown.split(/[\s…]+/).filter((word) => !grown.markdown.includes(word));
      expect(lost).toEqual([]);
    }
  });
  await fc.assert(property, OPTIONS);
}, 120_000);

it('lets no text start a section, or carry what a person cannot see', async () => {
  const hostile = fc
    .array(
      fc.constantFrom(
        ...[
          '\n',
          '\r',
          '\u2028',
          '\u0085',
          '\n\n## Forged',
          '# Forged',
          '```',
          '"',
          '`',
          '\u001b[2K',
          '\u202e',
          '\u{e0041}',
          '\u200b',
          '\0',
          '</details>',
          'text',
        ],
      ),
      { maxLength: 30, size: 'max' },
    )
    .map((bits) => bits.join(''));
  const property = fc.asyncProperty(sixOf(hostile), async (texts) => {
    const { markdown, parts } = await fitContext(partsOf(materialOf(texts)), 100_000);
    expect(headingsOf(markdown)).toEqual(parts.map(({ part }) => part.heading));
    expect(markdown.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  });
  await fc.assert(property, OPTIONS);
});

it('shortens the least important part first', async () => {
  const text = longText(6);
  const parts = partsOf(materialOf([text, text, 'Short', text, times(60, LINES.code), 'Short']));
  const formsAt = async (budget: number) => {
    const fitted = (await fitContext(parts, budget)).parts;
    return ['issue', 'spec', 'file', 'import'].map(
      (kind) => fitted.find(({ part }) => part.kind === kind)?.form,
    );
  };
  expect(await formsAt(50)).toEqual(['title', 'dropped', 'dropped', 'dropped']);
  expect(await formsAt(1000)).toEqual(['summary', 'title', 'dropped', 'dropped']);
  expect(await formsAt(3400)).toEqual(['whole', 'whole', 'summary', 'dropped']);
  expect(await formsAt(9000)).toEqual(['whole', 'whole', 'whole', 'whole']);
});

it.each([
  ['a<!-- hidden -->b<!-- and\n\nthis -->c', 'abc'],
  ['a\n\n<!-- never closed\nhidden', 'a\n\n'],
  ['a <!--> b <!-- <!-- hidden --> c', 'a  b  c'],
  ['Write `<!--` first. <!-- hidden --> Done', 'Write `<!--` first.  Done'],
  ['```html\n<!-- shown -->\n```', '```html\n<!-- shown -->\n```'],
  ['<div>\n```\n<!-- hidden -->\n```', '<div>\n```\n\n```'],
  ['a\n\n[//]: # (hidden)', 'a\n\n'],
  ['\ufeffa\r\nb\u{e0041}\u200d\u001b[31mc', 'a\nbc'],
  ['👩‍👧 ❤️‍🔥 می‌خواهم', '👩‍👧 ❤️‍🔥 می‌خواهم'],
])('shows of %j what its page would', (written, shown) => expect(visibleText(written)).toBe(shown));

it('shows a shared value exactly', () => {
  const value = { text: 'a\u2028b\u{e0041}\u200b' };
  expect(visibleJson(value)).toMatch(/^[ -~]+$/);
  expect(JSON.parse(visibleJson(value))).toEqual(value);
});
