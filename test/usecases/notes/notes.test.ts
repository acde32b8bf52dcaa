import fc from 'fast-check';
import { expect, it } from 'vitest';
import { workingTree } from '../../../src/adapters/git/working-tree.ts';
import { defaultConfig } from '../../../src/core/config/default-config.ts';
import { NOTE_TYPES } from '../../../src/core/notes/note.ts';
import { readNote } from '../../../src/core/notes/read-note.ts';
import { notesFor } from '../../../src/core/notes/select.ts';
import { readTags } from '../../../src/core/notes/values.ts';
import { noteFileName, noteId, writeNote } from '../../../src/core/notes/write-note.ts';
import { oneLine } from '../../../src/lib/text/words.ts';
import { readNotes } from '../../../src/usecases/notes/notes.ts';
import { tempDir } from '../../support/cli.ts';

const HOME = { repo: undefined, host: 'github.com' };

function shelf(fields: Record<string, string>, limit?: number) {
  const files = Object.entries(fields).map(([name, text]) => [
    `docs/notes/${name}.md`,
    `---\n${text}\n---\n`,
  ]);
  return readNotes(workingTree(tempDir(Object.fromEntries(files))), defaultConfig(), { limit });
}

it('reads back what it writes', () => {
  const awkward = fc.constantFrom(
    ...'"\'\\:#-,;[]{}|>*&!%@`~ \n\u00a0“”é検',
    '---',
    'null',
    'id: x',
    '../',
    '1e3',
  );
  const text = fc.string({ unit: fc.oneof(awkward, fc.string({ maxLength: 2 })), maxLength: 12 });
  const drafts = fc.record({
    id: fc.uint8Array({ minLength: 8, maxLength: 8 }).map(noteId),
    type: fc.constantFrom(...NOTE_TYPES),
    title: text.map(oneLine).filter(Boolean),
    body: text.map((body) => `${body}.`.replaceAll('\u00a0', ' ').trim()),
    date: fc.constant('2026-01-31'),
    tags: fc.array(text, { maxLength: 3 }).map(readTags),
    paths: fc.subarray(['**', '*.{js,ts}', '[id]/a, b.tsx', 'src/']),
  });
  fc.assert(
    fc.property(drafts, (fields) => {
      const draft = { ...fields, links: [] };
      const name = noteFileName(draft);
      expect(name).toMatch(/^[a-z0-9-]+\.md$/);
      const read = readNote({ path: `n/${name}`, folder: 'n', text: writeNote(draft) }, HOME);
      expect(read).toMatchObject({ note: { ...fields }, problems: [] });
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it('picks by issue, by path and by one link, and lets superseded notes give way', async () => {
  const { notes } = await shelf({
    far: 'relates: near',
    folder: 'paths: src',
    file: 'paths: src/auth/token.ts',
    linked: 'issues: 7',
    near: 'relates: linked',
    newer: 'supersedes: old',
    newest: 'supersedes: newer',
    old: 'issues: 7',
    other: 'paths: docs\nissues: 8',
    rival: 'contradicts: file',
  });
  expect(
    notesFor(notes, { issues: ['#7'], paths: ['src/auth/**'] }).map(({ note, why }) => `${note.id}: ${why}`),
  ).toEqual([
    'linked: linked to #7',
    'newest: supersedes old (linked to #7)',
    'file: applies to src/auth/token.ts; contradicted by rival, unresolved',
    'folder: applies to src',
    'rival: linked to file; contradicted by file, unresolved',
    'near: linked to linked',
  ]);
});

it('keeps notes that supersede each other', async () => {
  const { notes } = await shelf({ a: 'supersedes: b\nissue: 1', b: 'supersedes: a\nissue: 1' });
  expect(notesFor(notes, { issues: ['#1'], paths: [] })).toHaveLength(2);
});

it('says when it stops at the limit, and then calls no link dangling', async () => {
  const { notes, problems } = await shelf({ a: 'relates: b', b: 'type: lesson' }, 1);
  expect([notes.length, problems.map(({ kind }) => kind)]).toEqual([1, ['too_many']]);
});
