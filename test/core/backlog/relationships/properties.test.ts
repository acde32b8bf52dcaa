import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  MAX_BODY_LENGTH,
  MAX_RANGE,
  MAX_REFERENCES,
  type Relationships,
  readRelationships,
  withLineBreaks,
} from '../../../../src/core/backlog/relationships/index.ts';
import { CASE_FILES, edgesOf, home, loadCases } from './cases.ts';
import { hostileBodies } from './hostile-bodies.ts';

const SEEDED = { seed: 20_260_101, numRuns: 500 };
const NOTHING: Relationships = { declarations: [], unclear: [] };

const bodies = CASE_FILES.flatMap(loadCases).map(({ body }) => withLineBreaks(body));
const read = (body: string): Relationships => readRelationships(body, home);
const reasonsOf = (body: string): string[] => read(body).unclear.map(({ reason }) => reason);
const refs = (from: number, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `#${from + index}`);

const statements = fc
  .tuple(
    fc.constantFrom(
      'Depends on',
      'Blocked by:',
      'This blocks',
      'Needs',
      'Part of',
      'Supersedes',
      'Related:',
      'Follow-up to',
    ),
    fc.constantFrom('#', 'GH-', 'acme/lib#', 'https://github.com/acme/lib/pull/'),
    fc.integer({ min: 1, max: 99_999 }),
  )
  .map(([phrase, prefix, number]) => `${phrase} ${prefix}${number}`);

describe('spelling that changes nothing', () => {
  const respellings: Record<string, (body: string) => string> = {
    'a byte order mark': (body) => `\uFEFF${body}`,
    CRLF: (body) => body.replace(/\r?\n/g, '\r\n'),
    'no-break spaces': (body) => body.replaceAll(' ', '\u00A0'),
    'upper case': (body) => body.toUpperCase(),
    'lower case': (body) => body.toLowerCase(),
  };

  it('holds for any mixture of respellings', () => {
    for (const change of Object.values(respellings))
      expect(edgesOf(change('Cart\n\nDepends on #1'))).toEqual({ depends_on: ['#1'] });
    const pair = fc.tuple(fc.constantFrom(...bodies), fc.shuffledSubarray(Object.values(respellings)));
    fc.assert(
      fc.property(pair, ([body, changes]) => {
        const respelt = changes.reduce((text, change) => change(text), body);
        expect(read(respelt).declarations).toEqual(read(body).declarations);
        expect(reasonsOf(respelt)).toEqual(reasonsOf(body));
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});

describe('text that is not read', () => {
  it.each<[string, (text: string) => string]>([
    ['inline code', (text) => `\`${text}\``],
    ['a fence', (text) => `\`\`\`\n${text}\n\`\`\``],
    ['indented code', (text) => `Sample\n\n    ${text}`],
    ['<code>', (text) => `<code>${text}</code>`],
    ['<pre>', (text) => `<pre>\n\n${text}\n\n</pre>`],
    ['quotation marks', (text) => `"${text}"`],
    ['curly quotation marks', (text) => `“${text}”`],
    ['quotation marks around emphasis', (text) => `"Hm. **${text}**"`],
    ['an attributed quote', (text) => `Kim wrote:\n\n> ${text}`],
    ['a signed quote', (text) => `> ${text}\n\n_Originally posted by @kim_`],
    ['an HTML comment', (text) => `<!--\n\n${text}\n\n-->`],
    ['an inline HTML comment', (text) => `Done. <!-- ${text} -->`],
    ['one tilde', (text) => `~${text}~`],
    ['two tildes', (text) => `~~${text}~~`],
    ['<del>', (text) => `<del>${text}</del>`],
  ])('ignores a statement in %s, and reads the one after it', (_name, hide) => {
    fc.assert(
      fc.property(statements, statements, (hidden, shown) => {
        expect(read(hidden).declarations).toHaveLength(1);
        expect(read(hide(hidden))).toEqual(NOTHING);
        expect(read(`${hide(hidden)}\n\n${shown}`)).toEqual(read(shown));
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  it('ignores any body in a fence', () => {
    for (const body of bodies) expect(read(`~~~~~~\n${body}\n~~~~~~`)).toEqual(NOTHING);
  });
});

describe('any input', () => {
  const fragments = [...new Set(bodies.flatMap((body) => body.split(/(?<=\s)/)))];
  const noise = fc.oneof(
    fc.constantFrom(...fragments),
    fc.constantFrom(...fragments),
    fc.string({ unit: 'binary', maxLength: 4 }),
  );

  it('gives distinct, well-formed edges and short excerpts', () => {
    fc.assert(
      fc.property(statements, fc.array(noise, { maxLength: 60, size: 'max' }), (opening, parts) => {
        const { declarations, unclear } = read(`${opening} ${parts.join('')}`);
        expect(new Set(declarations.map(({ type, to }) => `${type} ${to}`)).size).toBe(declarations.length);
        for (const { to } of declarations) expect(to).toMatch(/^(?:[a-z\d_-]+\/[a-z\d_.-]+)?#[1-9]\d*$/);
        for (const { text } of unclear) expect(text).toMatch(/^.{1,80}$/);
      }),
      { ...SEEDED, numRuns: 2000 },
    );
  });

  it.each(hostileBodies)('survives %s', (_name, body) => {
    const { declarations } = read(body);
    expect(declarations[0]).toEqual({ type: 'depends_on', to: '#1' });
    expect(declarations.length).toBeLessThanOrEqual(MAX_REFERENCES);
  });
});

describe('caps', () => {
  const around = (cap: number): fc.Arbitrary<number> => fc.integer({ min: cap - 3, max: cap + 3 });

  it('expands a range up to MAX_RANGE, and reports a longer one', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 99_999 }), around(MAX_RANGE), (from, length) => {
        const range = `#${from}-#${from + length - 1}`;
        const body = `Depends on ${range}`;
        if (length <= MAX_RANGE)
          expect([edgesOf(body), reasonsOf(body)]).toEqual([{ depends_on: refs(from, length) }, []]);
        else
          expect(read(body)).toEqual({
            declarations: [],
            unclear: [{ reason: 'range-too-long', text: range }],
          });
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });

  it('keeps MAX_REFERENCES edges, and reports the first that it drops', () => {
    fc.assert(
      fc.property(around(MAX_REFERENCES), fc.constantFrom(', ', ' ', '\nBlocks '), (count, separator) => {
        const body = `Blocks ${refs(1, count).join(separator)}`;
        const overflow = { reason: 'too-many-references', text: `#${MAX_REFERENCES + 1}` };
        expect(edgesOf(body)).toEqual({ blocks: refs(1, Math.min(count, MAX_REFERENCES)) });
        expect(read(body).unclear).toEqual(count > MAX_REFERENCES ? [overflow] : []);
      }),
      { ...SEEDED, numRuns: 60 },
    );
  });

  it('drops context before blockers', () => {
    const edges = edgesOf(`Related: ${refs(1, MAX_REFERENCES).join(', ')}\n\nDepends on #999`);
    expect(edges).toEqual({ related_to: refs(1, MAX_REFERENCES - 1), depends_on: ['#999'] });
  });

  it('reads a body up to MAX_BODY_LENGTH, and reports a longer one', () => {
    const longest = 'Depends on #1\n\n'.padEnd(MAX_BODY_LENGTH, 'a');
    expect([edgesOf(longest), reasonsOf(longest)]).toEqual([{ depends_on: ['#1'] }, []]);
    expect([edgesOf(`${longest}a`), reasonsOf(`${longest}a`)]).toEqual([{}, ['body-too-long']]);
  });
});
