import type { TestBlock } from '../grammar.ts';
import type { Node } from '../syntax.ts';
import { entriesOf, FUNCTION } from './typescript-exports.ts';

const START = /^(?:Deno\.|QUnit\.|t\.(?=test))?([xf]?)(it|test|specify|describe|context|suite)\s*[.(]/;
const MODIFIER =
  /^(?:skip|todo|fixme|ignore|only|concurrent|sequential|serial|parallel|describe|fails|failing|test)$/;
const TAKES_ARGUMENTS = /^(?:each|for|skipIf|runIf|if|prop)$/;
const SKIP_OPTION = /\b(?:skip|todo|ignore)\s*:\s*(?:true|["'`])/;

/** The words of `it.skip.each([…])`, each with its arguments. Undefined if one is no modifier of a test. */
function modifiersOf(
  callee: Node | undefined,
  argument?: string,
): [string, string | undefined][] | undefined {
  if (callee?.type === 'identifier') return argument === undefined ? [] : undefined;
  if (callee?.type === 'call_expression' && argument === undefined)
    return modifiersOf(callee.field('function'), callee.field('arguments')?.head.slice(1, -1).trim() ?? '');
  const word = callee?.field('property')?.text ?? '';
  const before =
    (argument === undefined ? MODIFIER : TAKES_ARGUMENTS).test(word) && modifiersOf(callee?.field('object'));
  return before ? [...before, [word, argument]] : undefined;
}

function skips([word, argument]: [string, string | undefined]): boolean {
  if (argument === undefined) return /^(?:skip|todo|fixme|ignore)$/.test(word);
  return (word === 'skipIf' ? /^(?:true|1)$/ : /^(?:false|0|\[\])$/).test(argument);
}

export function scriptTest(node: Node): TestBlock | undefined {
  const [, prefix, word] = START.exec(node.head) ?? [];
  const modifiers = word && modifiersOf(node.field('function'));
  if (!word || !modifiers) return undefined;
  const [first, ...rest] = node.field('arguments')?.parts ?? [];
  const options = [first, ...rest].find((each) => each?.type === 'object');
  const option = (name: string) => options && entriesOf(options).find(({ key }) => key?.text === name);
  const title = option('name')?.value && first === options ? option('name')?.value : first;
  const run = rest.find((each) => FUNCTION.test(each.type)) ?? option('fn')?.value ?? option('fn')?.node;
  // With no title it is a test only if a function follows: `test.skip(isSlow, 'why')` is none.
  if (!title || (!title.type.endsWith('string') && !run)) return undefined;
  const body = run?.field('body') ?? run ?? rest.find(({ type }) => type !== 'object');
  const has = (wanted: string): boolean => modifiers.some(([each]) => each === wanted);
  return {
    name: title.unquoted.replace(/\\(["'`])/g, '$1'),
    node,
    body,
    isSuite: /^(?:describe|context|suite)$/.test(word) || has('describe'),
    isSkipped: prefix === 'x' || !body || modifiers.some(skips) || SKIP_OPTION.test(options?.head ?? ''),
    isFocused: prefix === 'f' || has('only'),
  };
}
