import { baseName, type Language, languageByName } from '../languages.ts';
import { lineFinder } from '../positions.ts';
import type { Source } from '../source.ts';
import { goTests, rustTests } from './braced.ts';
import { pythonTests, rubyTests } from './indented.ts';
import { javaScriptTests } from './javascript.ts';
import type { Block, Test } from './types.ts';

export type { Test } from './types.ts';

interface Dialect {
  blocks: (source: Source) => Block[];
  /** A statement that gives up the test or suite that it stands in. */
  skip?: RegExp;
}

const SCRIPT: Dialect = {
  blocks: javaScriptTests,
  skip: /\b(?:this|t|ctx|context)\.(?:skip|todo)\(|(?<![\w.])(?:test\.(?:skip|fixme)|skip|pending)\((?:true\b|\))/,
};
const DIALECTS: Partial<Record<Language, Dialect>> = {
  javascript: SCRIPT,
  typescript: SCRIPT,
  python: {
    blocks: pythonTests,
    skip: /(?<![@\w.])(?:pytest\.(?:skip|xfail)|self\.skipTest)\(|\braise (?:unittest\.)?SkipTest|\bpytestmark = \[?pytest\.mark\.skip\b|\b__test__ = False/,
  },
  go: { blocks: goTests, skip: /(?:\bt|\.T\(\))\.Skip(?:f|Now)?\(/ },
  rust: { blocks: rustTests },
  ruby: {
    blocks: rubyTests,
    skip: /^[ \t]{0,40}(?:skip|pending)\b(?![^\n]{0,300}\b(?:if|unless|do)\b| ?[=.])/,
  },
};

const TEST_FOLDER = /(?:^|\/)(?:__tests__|tests?|specs?|e2e|cypress|integration)\//i;
const TEST_NAME = /(?:^|[._-])(?:tests?|specs?|cy|e2e)[._-]|(?:Tests?|Spec|IT)\.\w+$|\.(?:bats|feature)$/;

export function isTestPath(path: string): boolean {
  const language = languageByName(path);
  if (language === 'go') return path.endsWith('_test.go');
  if (language === undefined || /^(?:markdown|text|html|s?css)$/.test(language)) return false;
  if (/\.(?:json.?|ya?ml|toml|ini|env)$/.test(path)) return false;
  return TEST_NAME.test(baseName(path)) || TEST_FOLDER.test(path);
}

/** Marks the blocks that skip themselves from inside. A skip behind a condition may not happen. */
function applySkipStatements(code: string, blocks: Block[], skip: RegExp): void {
  const open: Block[] = [];
  let [next, lastCondition] = [0, -1];
  const pattern = new RegExp(String.raw`\b(if|unless|except|catch|rescue|case)\b|${skip.source}`, 'gm');
  for (const { 1: condition, index } of code.matchAll(pattern)) {
    if (condition) {
      lastCondition = index;
      continue;
    }
    for (let block = blocks[next]; block && block.start <= index; block = blocks[++next]) open.push(block);
    while ((open.at(-1)?.end ?? index) < index) open.pop();
    const owner = open.at(-1);
    if (owner && lastCondition < owner.start) owner.isSkipped = true;
  }
}

/** Tests and suites in the order of the file. Undefined for a language whose tests we cannot read. */
export function readTests(source: Source): Test[] | undefined {
  const dialect = DIALECTS[source.language];
  if (!dialect) return undefined;
  const blocks = dialect.blocks(source);
  if (dialect.skip) applySkipStatements(source.code, blocks, dialect.skip);
  const lineOf = lineFinder(source.code);
  const hasFocus = blocks.some((block) => block.isFocused);
  const open: { end: number; test: Test; isFocused: boolean }[] = [];
  return blocks.map(({ name, start, end, isSuite, ...own }) => {
    while ((open.at(-1)?.end ?? start) < start) open.pop();
    const outer = open.at(-1);
    const isFocused = own.isFocused === true || outer?.isFocused === true;
    const isSkipped = own.isSkipped || outer?.test.isSkipped === true || (hasFocus && !isFocused && !isSuite);
    const test = {
      name,
      firstLine: lineOf(start),
      lastLine: lineOf(end),
      isSuite,
      isSkipped,
      parent: outer?.test,
    };
    open.push({ end, test, isFocused });
    return test;
  });
}
