import { type DocumentNode, visit } from 'graphql';
import { ok, type Reply } from '../http/route.ts';
import type { Habits } from '../state/habits.ts';

const WEIGHTY = ['issueOrPullRequest', 'object'];

const HEAVY_ANSWERS: Record<NonNullable<Habits['tooHeavy']>['answer'], Reply> = {
  'resource limits': ok({
    data: null,
    errors: [{ type: 'RESOURCE_LIMITS_EXCEEDED', message: 'Resource limits for this query exceeded.' }],
  }),
  timeout: ok({
    data: null,
    errors: [
      { message: 'Something went wrong while executing your query. This may be the result of a timeout.' },
    ],
  }),
  502: { status: 502, headers: { 'content-type': 'text/html' }, body: '<html><h1>Bad Gateway</h1></html>' },
  504: { status: 504, body: { message: "We couldn't respond to your request in time." } },
};

/** The answer that a valid query gets from a server with these habits, if it is refused. */
export function refusalByHabit(
  { tooHeavy, missingFields = [] }: Habits,
  document: DocumentNode,
): Reply | undefined {
  if (!tooHeavy && missingFields.length === 0) return undefined;
  const fields: string[] = [];
  visit(document, { Field: ({ name }) => void fields.push(name.value) });
  const fieldName = fields.find((name) => missingFields.includes(name));
  if (fieldName) {
    const extensions = { code: 'undefinedField', fieldName };
    return ok({ errors: [{ message: `Field '${fieldName}' doesn't exist on its type`, extensions }] });
  }
  const weight = fields.filter((name) => WEIGHTY.includes(name)).length;
  return tooHeavy && weight > tooHeavy.most ? HEAVY_ANSWERS[tooHeavy.answer] : undefined;
}
