import { describe, expect, it } from 'vitest';
import { findRefs, readRelationships } from '../../../../src/core/backlog/relationships/index.ts';
import { home } from './cases.ts';

describe('readRelationships', () => {
  it('gives each edge once, in order of appearance, self references included', () => {
    expect(readRelationships('Related: #3\nDepends on #900, #2\nBlocked by #2', home).declarations).toEqual([
      { type: 'related_to', to: '#3' },
      { type: 'depends_on', to: '#900' },
      { type: 'depends_on', to: '#2' },
    ]);
  });

  it('reads links to the home host, and to no other', () => {
    const body =
      'Depends on https://git.example.org/acme/shop/issues/1\nNeeds https://example.org/acme/shop/issues/2';
    const { declarations } = readRelationships(body, { repo: 'acme/shop', host: 'git.example.org' });
    expect(declarations).toEqual([{ type: 'depends_on', to: '#1' }]);
  });

  it('keeps the repository in a reference when the home is unknown', () => {
    const { declarations } = readRelationships('Needs acme/shop#1', { repo: undefined, host: 'github.com' });
    expect(declarations).toEqual([{ type: 'depends_on', to: 'acme/shop#1' }]);
  });

  it('takes a number beyond 32 bits for no reference', () => {
    expect(readRelationships('Depends on #2147483648', home).declarations).toEqual([]);
  });

  it.each([
    'Might depend on #1',
    'I think this is blocked by #1',
    'Blocked by #1?',
    'Depends on #1 or #2',
    'Depends on #1 or a similar fix',
    'Partially supersedes #1',
    'Depends on 12',
    'Blocked by: 12, 13',
    'Blocked by PR 12',
    'Depends on # 12',
    'Depends on lib#12',
    'Depends on `#12`',
  ])('adds no edge for "%s" and says so', (body) => {
    expect(readRelationships(body, home)).toEqual({
      declarations: [],
      unclear: [{ reason: 'not-understood', text: body }],
    });
  });

  it('reports a range that runs backwards', () => {
    expect(readRelationships('Depends on #9-#3', home)).toEqual({
      declarations: [],
      unclear: [{ reason: 'not-understood', text: '#9-#3' }],
    });
  });
});

describe('findRefs', () => {
  it('finds every reference once, whatever is said of it', () => {
    const text = 'not #2, "Acme/Lib#3", https://github.com/acme/shop/pull/2 or GH-4';
    expect(findRefs(text, home)).toEqual(['#2', 'acme/lib#3', '#4']);
  });
});
