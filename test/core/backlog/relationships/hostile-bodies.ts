/** GitHub's limit for an issue body. */
const BODY_SIZE = 65_536;

/** Opens every body: it makes the body worth parsing, and shows that what follows does not hide it. */
const OPENING = 'Depends on #1\n\n';

function fill(unit: string, before = '', after = ''): string {
  const room = BODY_SIZE - OPENING.length - before.length - after.length;
  return OPENING + before + unit.repeat(Math.floor(room / unit.length)) + after;
}

function numbered(unit: (index: number) => string, before = ''): string {
  let body = OPENING + before;
  for (let index = 1; body.length < BODY_SIZE; index++) body += unit(index);
  return body.slice(0, BODY_SIZE);
}

function nested(open: string, middle: string, close: string): string {
  const depth = Math.floor((BODY_SIZE - OPENING.length - middle.length) / (open.length + close.length));
  return OPENING + open.repeat(depth) + middle + close.repeat(depth);
}

const MARKDOWN_RUNS = [
  ...[']', '[', '[]', '[](', '[a](<', '[a](b "', '![', '![[]()', '[a][', '[a]: b\n', '[a\n', '(', ')'],
  ...['>', '> ', '>\n', '> a\nb\n', '- ', '1. ', '- a\n', '- > ', '- [ ] ', '#', '# a\n', 'a\n=\n', '\n'],
  ...['*', '*a ', 'a* ', '*a_ ', '**a*', '_', '~', '~a ', '~~a~ ', '`', '`a``', '\\', '&', '&#', '|', 'a|\n'],
];
const HTML_RUNS = [
  '<',
  '<a ',
  '<a b="',
  '<a href=x>',
  '<s>',
  '<details>',
  '<br>',
  '<!--',
  '<?',
  '<!A',
  '<![CDATA[',
];
const GRAMMAR_RUNS = [
  ...['#1 ', '#1, ', '#1 (', '#1 - a ', '#1-#50 ', '#1 or ', '#1. ', '#1\n', 'a/b#1 '],
  ...['1', 'a', 'a.', 'a/', 'a-', "a'", '"', ':', ':a', '.', '🙂', 'https://', 'a.bc/'],
  ...['not\n', 'this ', 'issue ', '~~a~~ ', 'needs #1 a ', 'maybe blocks #1, '],
  ...['depends on ', 'depends on #1 ', 'depends on the (', 'blocked by: '],
];

function runs(units: string[], before: string): [string, string][] {
  return units.map((unit) => [
    `${JSON.stringify(before)} then a run of ${JSON.stringify(unit)}`,
    fill(unit, before),
  ]);
}

/** Bodies of about 64 KB that are slow or deep for a careless reader, by name. Each depends on #1. */
export const hostileBodies: [name: string, body: string][] = [
  ...runs(MARKDOWN_RUNS, ''),
  ...runs(HTML_RUNS, 'a '),
  ...runs(HTML_RUNS, '<div>\n'),
  ...runs(GRAMMAR_RUNS, 'Blocked by '),
  ...runs(GRAMMAR_RUNS, '## Dependencies\n- '),
  ...runs(
    GRAMMAR_RUNS.map((unit) => unit.replace('#1', '#2')),
    '## Sub-issues\n- [ ] ',
  ),
  ...runs(
    ['- [ ] #2\n', '- a (#2)\n', '[ ] ', '### #2 a\n', 'Children: #2\n', '#2\n', '|', ': '],
    '## Tasks\n',
  ),
  ...runs(['\\n', '\\n- a', '\\a', '`\\n', '"\\n', 'c:\\n'], 'a'),
  ['a wide table of children', fill('|#2', `## Tasks\n${'|a'.repeat(5000)}\n${'|-'.repeat(5000)}\n`)],
  ['distinct children', numbered((index) => `- [ ] #${index * 50}-#${index * 50 + 49}\n`)],
  [
    'task list fences inside each other',
    numbered((index) => `${'  '.repeat(index - 1)}- ~~~[tasklist]\n`, '- [ ] #2\n'),
  ],
  ['spaces inside a line', fill(' ', 'Blocked by', '#2')],
  ['spaces before a line break', fill(' ', 'a', 'b\nc')],
  ['spaces in a heading', fill(' ', '# a', 'b')],
  ['spaces in a summary', fill(' ', '<summary>', 'a</summary>')],
  ['spaces in a code span', fill(' ', '` ', 'a`')],
  ['spaces in a table rule', fill(' ', 'a|b\n-|-', 'c')],
  ['tabs', fill('\t', '- a', 'b')],
  ['full stops after a URL', fill('.', 'https://a.bc/')],
  ['nested brackets', nested('[', 'a', ']')],
  ['nested images', nested('![', 'a', '](b)')],
  ['nested emphasis', nested('*a **a ', 'b', ' a** a*')],
  ['nested strong', nested('**', 'a', '**')],
  ['nested parentheses', nested('(', 'needs #2', ')')],
  ['lazy lines under a deep quote', fill('a\n', `${'>'.repeat(39)} a\n`)],
  ['lazy lines between quoted headings', fill('> # a\nb\n')],
  ['blank lines in a deep list', fill('\n', `${'- '.repeat(19)}a`, 'b')],
  ['a staircase of lists', numbered((index) => `${'  '.repeat(index - 1)}- a\n`)],
  ['backtick runs of every length', numbered((index) => `${'`'.repeat(index)}a`)],
  ['an unclosed link title', fill('a\n', '[a]: b "')],
  ['a long link used many times', fill('[a] ', `[a]: https://a.bc/${'a'.repeat(30_000)}\n\n`)],
  ['a wide table with short rows', fill('a\n', `${'|a'.repeat(5000)}\n${'|-'.repeat(5000)}\n`)],
  ['many padded tables', fill(`${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'a\n'.repeat(250)}\n`)],
  ['a wide table of labels', fill('|#2', `${'|Blocks'.repeat(5000)}\n${'|-'.repeat(5000)}\n`)],
  ['a long key/value table', fill('|Blocks|#2|\n', '|a|b|\n|-|-|\n')],
  ['a list of titles that hold keywords', fill('we need the a (#2), ', '', 'the a (#2) b')],
  ['terms of another language', fill('親 issue 依存 #2、', '## 依存関係\n')],
  ['names before references', fill('needs a (#2) ')],
  ['distinct references', numbered((index) => `#${index}, `, 'Blocks ')],
  ['distinct ranges', numbered((index) => `#${index * 50}-#${index * 50 + 49} `, 'Blocks ')],
  ['long front matter', `---\ndepends_on:\n${'- 1\n'.repeat(BODY_SIZE / 4 - 6)}---\n`],
  ['spaces in front matter', `---\ndepends_on: 1${' '.repeat(BODY_SIZE - 30)}, 1\n---\n`],
];
