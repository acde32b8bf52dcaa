import type { ParsedFile } from './grammar.ts';
import type { Node } from './syntax.ts';
import type { Body } from './types.ts';

const BLOCK =
  /^(?:\w*block|\w+_body|body_statement|compound_statement|statement_list|arrow_expression_clause)$/;
/** These do nothing, or only quiet a warning of an unused parameter. */
const FILLER = /^(?:pass|\.\.\.|:|return|\(\)|(?:void |\(void\) ?|(?:let )?_ = )\w+)?;?$/;
const GIVES_UP =
  /^(?:throw|raise|fail|panic|bail|abort|(?:return\b[^"'`]{0,60})?(?:Err|Promise\.reject|errors\.New|fmt\.Errorf))\b/;
const SAYS_UNIMPLEMENTED =
  /not[ _-]?(?:yet[ _-]?)?implemented|unimplemented|implement (?:me|this)|to be implemented|["'`](?:todo|stub|tbd|wip)(?:["'`:]| implement)|UnsupportedOperationException\(\)/i;
const UNIMPLEMENTED_MACRO = /^(?:return )?(?:todo|unimplemented)!/;

function statementsOf(node: Node): Node[] {
  if (!BLOCK.test(node.type)) return [node];
  return node.parts.filter(({ role }) => role !== 'parameters').flatMap(statementsOf);
}

/** Goes by the first statement that does anything: nothing after an unconditional throw runs. */
export function judgeBody(body: Node | undefined, { uncommented }: ParsedFile): Exclude<Body, 'abstract'> {
  for (const { start, end } of body ? statementsOf(body) : []) {
    const text = uncommented.slice(start, end).trim().slice(0, 300);
    if (FILLER.test(text)) continue;
    const isUnimplemented =
      UNIMPLEMENTED_MACRO.test(text) || (GIVES_UP.test(text) && SAYS_UNIMPLEMENTED.test(text));
    return isUnimplemented ? 'unimplemented' : 'written';
  }
  return 'empty';
}
