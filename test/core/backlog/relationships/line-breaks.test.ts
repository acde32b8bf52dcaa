import { expect, it } from 'vitest';
import { withLineBreaks } from '../../../../src/core/backlog/relationships/index.ts';

it.each([
  ['one break before a sentence', 'Add a box.\\nDepends on #4', 'Add a box.\nDepends on #4'],
  ['carriage returns', 'Add a box.\\r\\n\\r\\n- one\\r\\n- two', 'Add a box.\n\n- one\n- two'],
  ['a real break at the end', 'Add a box.\\n- one\n', 'Add a box.\n- one\n'],
  [
    'lines added by hand later',
    '# Box\\n\\n- one\n\n## Subissues\n- #4',
    '# Box\n\n- one\n\n## Subissues\n- #4',
  ],
  ['a fence', 'Run:\\n```sh\\nmake\\n```\\n- one', 'Run:\n```sh\nmake\n```\n- one'],
  ['inline code, which stays', 'Split on `\\n`.\\n\\n- one', 'Split on `\\n`.\n\n- one'],
  ['a path, which stays', 'See C:\\new\\notes\\n\\n- one', 'See C:\\new\\notes\n\n- one'],
  ['a relative path, which stays', 'See app\\lib\\node.js\\n- one', 'See app\\lib\\node.js\n- one'],
])('mends typed line breaks with %s', (_, typed, mended) => {
  expect(withLineBreaks(typed)).toBe(mended);
});

it.each([
  'Lines end with \\n or \\r\\n here.',
  'Splitting `a\\n\\n- b` fails.',
  'The text "a\\n\\nDepends on #4" is misread.',
  'It is in C:\\new\\nodes and src\\node_modules.',
  'It prints a\\\\nB.',
  'Log:\n\n```\na\\n\\n- b\n```',
  'Log:\n\n    a\\n\\n- b',
  'It prints Hello\\nWorld on one line.\n\nIt should not.',
])('leaves %j alone', (body) => {
  expect(withLineBreaks(body)).toBe(body);
});
