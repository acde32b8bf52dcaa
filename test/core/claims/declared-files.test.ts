import { expect, it } from 'vitest';
import { readDeclaredFiles } from '../../../src/core/claims/declared-files.ts';

it.each([
  ['Files: src/a.ts, src/b.ts', ['src/a.ts', 'src/b.ts']],
  ['Files: src/a.ts src/b.ts.', ['src/a.ts', 'src/b.ts']],
  ['Files: src, docs', ['src', 'docs']],
  ['Intro\r\n\r\n**Locks**: `src/**` and `my docs/`\r\n', ['src/**', 'my docs/']],
  ['- **Files:** src/**/*.{ts,tsx}, pkg/__init__.py', ['src/**/*.{ts,tsx}', 'pkg/__init__.py']],
  ['Files: **/a/**, pkg/\\_\\_init\\_\\_.py, src\\b.ts', ['**/a/**', 'pkg/__init__.py', 'src/b.ts']],
  ['Files: `a.ts` (new), `b.ts`', ['a.ts', 'b.ts']],
  ['Files:\n- a.ts\n- b.ts\n\nThen\n- c.ts', ['a.ts', 'b.ts']],
  ['- Files:\n  - a.ts\n- b.ts', ['a.ts']],
  ['**Affected files**\n\n1. a.ts\n2. Makefile', ['a.ts', 'Makefile']],
  ['## Files\n- `a.ts` - calls `b.ts`\n- [x] c.ts: like d.ts\n## Notes\n- e.ts', ['a.ts', 'c.ts']],
  ['## 📁 Files to create/modify\n- Modify: `a.ts:10-20`\n  - `helper` moves\n- **b.ts**', ['a.ts', 'b.ts']],
  ['## Files\n- [a.ts](https://example.com/a.ts)\n- app/[id]/(shop)/x.ts', ['a.ts', 'app/[id]/(shop)/x.ts']],
  ['### Files to modify\n```sh\n# the API\nsrc/api/** # all\n./a.ts\n```', ['src/api/**', 'a.ts']],
  ['### Affected files\n\nsrc/**\ndocs\n\n### Effort\n\nsmall', ['src/**', 'docs']],
  ['## Files\n| File | Why |\n|---|---|\n| `a.ts` | like `b.ts` |', ['a.ts']],
  ['## Files\n- a.ts\n\nDo not touch:\n- b.ts', ['a.ts']],
  ['## Files\n### Backend\n- a.ts\n### To read\n- b.ts\n## Notes\n- c.ts', ['a.ts']],
  ['## Files\n- ../a.ts\n- !b.ts\n- c.ts\n- ./c.ts', ['c.ts']],
  ['\ufeff---\ntitle: x\nfiles_modified: [a.ts, "app/[id]/b.ts"]\n---\n', ['a.ts', 'app/[id]/b.ts']],
  ["---\nlocks:\n  - '**/*.sql' # all\n  - docs\nread:\n  - b.ts\n---", ['**/*.sql', 'docs']],
  ['---\nfiles: [\n  src,\n  b.ts\n]\n---', ['src', 'b.ts']],
])('reads %j', (text, locks) => {
  expect(readDeclaredFiles(text)).toEqual(locks);
});

it.each([
  'The files src/a.ts and src/b.ts are slow.',
  'Files: are uploaded twice, sometimes',
  'Files: none',
  'Files: 12',
  'Files: https://example.com/a.zip',
  '### Files\n\n_No response_',
  '## Files\nWe will probably change src/a.ts.\nsrc/b.ts is fine as it is.',
  '## Files\nsrc/a.ts and friends are fine.\nand/or whatever else comes up',
  '## Files\n<!--\n- src/example.ts\n-->',
  '> Files: src/a.ts',
  '## Files\n> - src/a.ts',
  '```yaml\nfiles: src/a.ts\n```',
  '## Files to read\n- src/a.ts',
  '## Related files\n- src/a.ts',
  '---\nfiles: []\n---',
])('finds nothing in %j', (text) => {
  expect(readDeclaredFiles(text)).toEqual([]);
});

it('stops at 100 locks', () => {
  const paths = Array.from({ length: 150 }, (_, index) => `src/${index}.ts`);
  expect(readDeclaredFiles(`## Files\n${paths.join('\n')}`)).toEqual(paths.slice(0, 100));
});
