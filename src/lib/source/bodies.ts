import type { ParsedFile } from './grammar.ts';
import type { Node } from './syntax.ts';
import type { Body } from './types.ts';

const BLOCK =
  /^(?:\w*block|\w+_body|body_statement|compound_statement|statement_list|arrow_expression_clause)$/;
/** These do nothing, or only quiet a warning of an unused parameter. */
const FILLER = /^(?:pass|\.\.\.|:|\(\)|(?:void |\(void\) ?|(?:let )?_ = )\w+)?;?$/;
const LOGS =
  /^(?:(?:console|log(?:ger|ging)?|warnings|System\.(?:out|err))\.\w+|fmt\.Print\w*|e?print(?:ln|f)?!?|puts|warn)[( ]/;
const GIVES_UP =
  /^(?:throw|raise|fail|panic|bail|abort|assert[ (!]+(?:[Ff]alse|0)|(?:return\b[^"'`]{0,60})?(?:Err|Promise\.reject|errors\.New|fmt\.Errorf))\b/;
const SAYS_UNIMPLEMENTED =
  /not[ _-]?(?:yet[ _-]?)?implemented|unimplemented|implement (?:me|this|later)|to be (?:implemented|done|written)|coming soon|["'`](?:todo|fixme|stub|tbd|wip|placeholder)(?:["'`:]| implement)|UnsupportedOperationException\(\)/i;
const IS_UNIMPLEMENTED =
  /^(?:return )?(?:(?:todo|unimplemented)!|(?:NotImplemented|-?ENOSYS|abort\(\));?$|(?:todo|not_?[iI]mplemented|unimplemented)\((?:\)|["'`]))/;
const ANSWERS_501 = /\b501\b|(?:Status|HTTP_501_|Status\.)NOT_?IMPLEMENTED/i;
const LEFT_TO_SUBCLASS = /subclass|overrid|abstract|derived class/i;
const ADMITS_STUB = /\b(?:TODO|FIXME)\b|\b(?:[Pp]laceholder|[Ss]tub)\b|[Nn]ot (?:yet )?implemented/;
const NOTHING = String.raw`(?:null|undefined|None|nil|NULL|nullptr|0|""|''|\{\}|\[\]|(?:Ok\()?Default::default\(\)\)?)`;
const RETURNS_NOTHING = new RegExp(
  String.raw`^(?:return ?)?\(?(?:${NOTHING}(?:, ?${NOTHING}){0,5})?\)?(?: as \w+){0,2};?$`,
);
const RETURNS_CONSTANT = /^(?:return )?(?:[Tt]rue|[Ff]alse|-?[\d.]+|"[^"#]*"|'[^']*'|Ok\(\(\)\));?$/;

function statementsOf(node: Node): Node[] {
  if (!BLOCK.test(node.type)) return [node];
  return node.parts.filter(({ role }) => role !== 'parameters').flatMap(statementsOf);
}

function takesArguments({ parent }: Node): boolean {
  const list = (parent?.field('declarator') ?? parent)?.field('parameters');
  return list?.parts.some(({ text }) => text !== 'void') ?? false;
}

function admitsStub({ parent }: Node): boolean {
  return parent?.find(/comment$/).some(({ head }) => ADMITS_STUB.test(head)) ?? false;
}

/** Goes by the first statement that does more than log: nothing after an unconditional throw or return runs. */
export function judgeBody(body: Node | undefined, { uncommented }: ParsedFile): Body {
  if (!body) return 'empty';
  const logs: string[] = [];
  let isEmpty = true;
  for (const { start, end } of statementsOf(body)) {
    const text = uncommented.slice(start, end).trim().slice(0, 300);
    if (FILLER.test(text)) continue;
    if (LOGS.test(text)) {
      logs.push(text);
      continue;
    }
    const givesUp =
      GIVES_UP.test(text) || (/^(?:return|res\.|http\.Error)/.test(text) && ANSWERS_501.test(text));
    if (IS_UNIMPLEMENTED.test(text) || (givesUp && SAYS_UNIMPLEMENTED.test(text)))
      return LEFT_TO_SUBCLASS.test(text) ? 'abstract' : 'unimplemented';
    if (!RETURNS_NOTHING.test(text) && !RETURNS_CONSTANT.test(text)) return 'written';
    // A function that is given nothing may well answer with a constant.
    isEmpty = /^return;?$/.test(text) || (RETURNS_NOTHING.test(text) && takesArguments(body));
    break;
  }
  if (logs.some((text) => SAYS_UNIMPLEMENTED.test(text))) return 'unimplemented';
  if (logs.length > 0) return 'written';
  return admitsStub(body) ? 'unimplemented' : isEmpty ? 'empty' : 'written';
}
