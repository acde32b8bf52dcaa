import fc, { type Arbitrary } from 'fast-check';

const WORDS = [
  'cart',
  'Depends on',
  '#12',
  'acme/lib#3',
  'a_b_c',
  '2 * 3',
  'é',
  '&amp;',
  '&#35;',
  '\\*',
  '\\[x]',
];
const ATOMS = ['`a`', '`` a`b ``', '<b>', '</b>', '<!-- a -->', '<https://example.org/a>', '![a *b*](c.png)'];
const SPANS = [
  ['*', '*'],
  ['_', '_'],
  ['**', '**'],
  ['~', '~'],
  ['~~', '~~'],
  ['[', '](/a "b")'],
  ['(', ')'],
] as const;

function joined(part: Arbitrary<string>, separator: string, maxLength = 3): Arbitrary<string> {
  return fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));
}

function prefixed(text: string, first: string, rest: string): string {
  return first + text.replaceAll('\n', `\n${rest}`);
}

const word = fc.constantFrom(...WORDS);
const plain = joined(fc.oneof(word, fc.constantFrom(...ATOMS)), ' ');

function spanOf(content: Arbitrary<string>): Arbitrary<string> {
  return fc
    .tuple(fc.constantFrom(...SPANS), content)
    .map(([[open, close], text]) => `${open}a ${text} b${close}`);
}

/** It opens with a word, so that it cannot start an HTML block. */
const line = fc
  .tuple(word, joined(fc.oneof(plain, spanOf(plain), spanOf(spanOf(word))), ' '))
  .map((parts) => parts.join(' '));
const paragraph = fc.constantFrom('\n', '  \n', '\\\n').chain((lineBreak) => joined(line, lineBreak, 2));
const row = fc.tuple(line, word).map((cells) => `| ${cells.join(' | ')} |`);

const leafBlock = fc.oneof(
  paragraph,
  fc.tuple(fc.constantFrom('#', '###', '######'), line).map((parts) => parts.join(' ')),
  fc.tuple(line, fc.constantFrom('===', '---')).map((parts) => parts.join('\n')),
  fc
    .tuple(fc.constantFrom('```', '~~~~'), fc.constantFrom('', 'js', 'md a b'), paragraph)
    .map(([fence, info, code]) => `${fence}${info}\n${code}\n${fence}`),
  fc
    .tuple(row, fc.constantFrom('|-|-|', '|:-|-:|', '|:-:|---|'), joined(row, '\n'))
    .map((parts) => parts.join('\n')),
  // Straight after indented code, remark fails to start a list at a number other than 1.
  line.map((text) => `a\n\n    ${text}\n\nb`),
  fc.constantFrom('___', '<details>\n<summary>a</summary>', '<!--\na\n-->'),
);

function containerOf(block: Arbitrary<string>): Arbitrary<string> {
  const blocks = joined(block, '\n\n', 2);
  const item = fc.oneof(
    blocks,
    fc.tuple(fc.constantFrom('[ ]', '[x]', '[X]'), line).map((parts) => parts.join(' ')),
  );
  return fc.oneof(
    blocks.map((text) => prefixed(text, '> ', '> ')),
    fc.constantFrom('- ', '* ', '1. ', '7) ').chain((marker) =>
      joined(
        item.map((text) => prefixed(text, marker, ' '.repeat(marker.length))),
        '\n',
      ),
    ),
  );
}

/** Well-formed GitHub markdown, two containers deep, without bare URLs, reference links or footnotes. */
export const documents: Arbitrary<string> = joined(
  fc.oneof(leafBlock, containerOf(fc.oneof(leafBlock, containerOf(paragraph)))),
  '\n\n',
);
