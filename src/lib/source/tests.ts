import { judgeBody } from './bodies.ts';
import type { ParsedFile, TestBlock } from './grammar.ts';
import { hasOffsetIn } from './positions.ts';
import type { Node } from './syntax.ts';
import type { Range, Structure, Test } from './types.ts';

/** Generous, because a test that is wrongly said to assert nothing fails honest work. Go hands `t` to helpers. */
const ASSERTION =
  /assert|expect|should|verif|ensure|refute|\bmust|\bcheck|\brequire[._]|\bREQUIRE|raises|\braise\b|throw|\bpanic|unwrap|\bfail|snapshot|equalTo|statusCode\(|\bwarns\b|\b(?:get|find)(?:All)?By|\bwaitFor|\bt\.(?!log|run|parallel|helper|skip|cleanup|tempdir|setenv)\w|\(t[,)]|\?;/gi;
const CONDITION = /^(?:if|unless|switch|case|match|catch|except|rescue|conditional|ternary|binary)/;

/** The words that a test can be made of without touching any code: assertions, logging and literals. */
const IDLE_WORD =
  /^(?:expect|[aA]ssert(?:ions|_?(?:[tT]rue|[fF]alse|[eE]q(?:uals?)?|ne|That))?|ASSERT_(?:TRUE|EQ)|EXPECT_(?:TRUE|EQ)|Assertions|to(?:Be(?:Truthy|Falsy|Defined)?|(?:Strict)?Equal)?|not|is|be|be_truthy|eq|ok|(?:strict)?[eE]qual|is(?:True|EqualTo)|[tT]rue|[fF]alse|None|null|nil|self|t|console|[lL]ogf?|print(?:ln|f)?|puts|const|let|var|return|pass|do|end)$/;
const MAX_IDLE_LENGTH = 1000;

function isVacuous(body: Node, { code }: ParsedFile): boolean {
  const text = code.slice(body.start, body.end);
  // Backticks may run a command.
  if (text.length > MAX_IDLE_LENGTH || text.includes('`')) return false;
  const own = new Set(text.match(/(?<![\w.])\w+(?= :?= )/g));
  return (text.match(/[\p{L}_$][\p{L}\d_$]*/gu) ?? []).every((word) => own.has(word) || IDLE_WORD.test(word));
}

/** A skip behind a condition may not happen. */
function skipsItself(body: Node, skip: RegExp, inner: Set<Node>, { code }: ParsedFile): boolean {
  let isSkipped = false;
  body.walk((node) => {
    if (isSkipped || inner.has(node) || CONDITION.test(node.type)) return false;
    const isStatement =
      /_statement$/.test(node.type) || /^(?:body_statement|block_body)$/.test(node.parent?.type ?? '');
    isSkipped =
      isStatement &&
      node.type !== 'body_statement' &&
      skip.test(code.slice(node.start, Math.min(node.end, node.start + 100)));
    return true;
  });
  return isSkipped;
}

/** The offsets of assertions, and of the uses of the file's functions that have one. */
function assertionsIn(
  { code }: ParsedFile,
  { declarations, uses }: Pick<Structure, 'declarations' | 'uses'>,
): number[] {
  const direct = Array.from(code.matchAll(ASSERTION), ({ index }) => index);
  const helpers = declarations.filter(
    (each) => /function|macro/.test(each.kind) && hasOffsetIn(direct, each),
  );
  const names = new Set(helpers.map(({ name }) => name));
  return [...direct, ...[...names].flatMap((name) => uses.get(name) ?? [])].sort((a, b) => a - b);
}

export function finishTests(
  blocks: TestBlock[],
  file: ParsedFile,
  known: Pick<Structure, 'declarations' | 'uses'>,
  rangeOf: (start: number, end: number) => Range,
): Test[] {
  if (blocks.length === 0) return [];
  const { skip, skipsFile } = file.grammar;
  const isFileSkipped = skipsFile?.test(file.code) ?? false;
  const assertions = assertionsIn(file, known);
  const nodes = new Set(blocks.map(({ node }) => node));
  const hasFocus = blocks.some((block) => block.isFocused);
  const open: Test[] = [];
  return blocks.map(({ name, node, body, isSuite = false, start = node.start, end = node.end, ...own }) => {
    file.checkTime();
    while ((open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= start) open.pop();
    const parent = open.at(-1);
    const isFocused = own.isFocused === true || parent?.isFocused === true;
    const isSkipped =
      isFileSkipped ||
      own.isSkipped === true ||
      parent?.isSkipped === true ||
      (hasFocus && !isFocused && !isSuite) ||
      (body !== undefined && skip !== undefined && skipsItself(body, skip, nodes, file));
    const isEmpty = judgeBody(body, file) !== 'written';
    const hasAssertion =
      own.expectsFailure === true || (!isEmpty && body !== undefined && hasOffsetIn(assertions, body));
    const test = {
      ...rangeOf(start, end),
      name,
      isSuite,
      isSkipped,
      isFocused,
      isEmpty,
      isVacuous: !isEmpty && body !== undefined && isVacuous(body, file),
      hasAssertion,
      parent,
    };
    open.push(test);
    return test;
  });
}
