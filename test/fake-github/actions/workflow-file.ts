import { data, Evaluator, Lexer, Parser } from '@actions/expressions';
import { convertWorkflowTemplate, NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';

/** What GitHub's own reader of workflow files finds wrong. */
export async function workflowErrors(name: string, content: string): Promise<string[]> {
  const { context, value } = parseWorkflow({ name, content }, new NoOperationTraceWriter());
  if (value) await convertWorkflowTemplate(context, value);
  return context.errors.getErrors().map(({ message }) => message);
}

function evaluate(expression: string, github: object) {
  const tree = new Parser(new Lexer(expression).lex().tokens, ['github'], []).parse();
  return new Evaluator(tree, JSON.parse(JSON.stringify({ github }), data.reviver)).evaluate();
}

export function holds(condition: string | undefined, github: object): boolean {
  return condition === undefined || evaluate(`!(${condition})`, github).coerceString() === 'false';
}

export function interpolate(text: string, github: object): string {
  return text.replace(/\$\{\{(.*?)\}\}/gs, (_, expression) => evaluate(expression, github).coerceString());
}

/** A filter's pattern. `+` and `?` apply to the character before them, so `C++` is an error. */
function patternOf(pattern: string): RegExp {
  if (/(?:^|(?<!\\)[*+?])[+?]/.test(pattern))
    throw new Error(`Encountered an issue parsing workflow trigger(s) "${pattern}"`);
  const source = pattern.replace(/\\(.)|\*\*|\[[^\]]*\]|[*.(){}|^$]/g, (token, escaped) => {
    if (escaped) return `[\\${escaped}]`;
    return token === '**' ? '.*' : token === '*' ? '[^/]*' : token.startsWith('[') ? token : `\\${token}`;
  });
  return new RegExp(`^${source}$`);
}

/** The last pattern that matches decides, and one that starts with `!` excludes. */
export function passesFilter(patterns: string[] | undefined, name: string): boolean {
  const last = patterns?.filter((pattern) => patternOf(pattern.replace(/^!/, '')).test(name)).at(-1);
  return !patterns || (last !== undefined && !last.startsWith('!'));
}
