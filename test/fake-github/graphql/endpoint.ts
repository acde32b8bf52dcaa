import {
  type DocumentNode,
  executeSync,
  GraphQLError,
  type GraphQLFieldResolver,
  GraphQLInt,
  getOperationAST,
  getVariableValues,
  parse,
  validate,
} from 'graphql';
import { type ApiRequest, ok, type Reply } from '../http/route.ts';
import { GitHubError } from '../state/errors.ts';
import type { World } from '../state/world.ts';
import { costOf } from './cost.ts';
import { refusalByHabit } from './habits.ts';
import { type Node, TypedError } from './node.ts';
import { nativeLinkErrors } from './older-server.ts';
import { rootNode } from './root.ts';
import { schema } from './schema.ts';

interface GraphqlBody {
  query?: unknown;
  variables?: Record<string, unknown> | null;
  operationName?: string | null;
}

const DOCUMENTS_KEPT = 200;
const UNIMPLEMENTED_ARGUMENTS = ['orderBy', 'skip'];

// GitHub sends a `databaseId` beyond 32 bits although the field is an Int; graphql-js would refuse it.
const serializeInt32 = GraphQLInt.serialize;
GraphQLInt.serialize = (value) => (Number.isSafeInteger(value) ? (value as number) : serializeInt32(value));

const validDocuments = new Map<string, DocumentNode>();

function readDocument(query: string): DocumentNode | GraphQLError[] {
  const known = validDocuments.get(query);
  if (known) return known;
  try {
    const document = parse(query);
    const errors = validate(schema, document);
    if (errors.length > 0) return [...errors];
    if (validDocuments.size >= DOCUMENTS_KEPT) validDocuments.clear();
    validDocuments.set(query, document);
    return document;
  } catch (error) {
    if (error instanceof GraphQLError) return [error];
    throw error;
  }
}

const resolveField: GraphQLFieldResolver<Node, unknown> = (node, args, _context, info) => {
  const name = `${info.parentType.name}.${info.fieldName}`;
  if (!(info.fieldName in node)) throw new Error(`the fake has no resolver for ${name}`);
  for (const given of info.fieldNodes[0]?.arguments ?? []) {
    const isImplemented =
      /^Repository\.(pullRequests|issues|releases)$/.test(name) && given.name.value === 'orderBy';
    if (UNIMPLEMENTED_ARGUMENTS.includes(given.name.value) && !isImplemented) {
      throw new Error(`the fake does not implement ${name}(${given.name.value})`);
    }
  }
  const field = node[info.fieldName];
  return typeof field === 'function' ? field(args) : field;
};

/** An error that is not GitHub's is a gap or a bug in the fake, so it is a violation in any mode. */
function executionErrorJson(world: World, error: GraphQLError): object {
  if (error.originalError instanceof TypedError) return { type: error.originalError.type, ...error.toJSON() };
  const violation = `GraphQL: ${error.message}`;
  if (!world.violations.includes(violation)) world.violations.push(violation);
  return error.toJSON();
}

export function answerGraphql({ world, caller, body }: ApiRequest): Reply {
  const refuse = (errors: readonly { message: string }[]) => {
    if (world.features.conformance)
      world.violations.push(...errors.map(({ message }) => `GraphQL: ${message}`));
    return ok({ errors });
  };

  if (caller.kind === 'anonymous' || caller.kind === 'app') {
    throw new GitHubError(401, 'This endpoint requires you to be authenticated.');
  }
  if (world.limits.isExhausted(caller, 'graphql')) {
    const message = `API rate limit exceeded for ${caller.account.login}.`;
    return ok({ errors: [{ type: 'RATE_LIMITED', message }] });
  }

  const { query, variables, operationName }: GraphqlBody = Object(body);
  if (typeof query !== 'string')
    return refuse([{ message: 'A query attribute must be specified and must be a string.' }]);
  const document = readDocument(query);
  if (Array.isArray(document)) return refuse(document);
  const operation = getOperationAST(document, operationName);
  if (!operation) return refuse([{ message: 'An operation name is required and must be in the document.' }]);
  const values = getVariableValues(schema, operation.variableDefinitions ?? [], variables ?? {});
  if (values.errors) return refuse(values.errors);
  const cost = costOf(document, operation, values.coerced);
  if (cost.errors.length > 0) return refuse(cost.errors);
  const unknownHere = world.features.nativeLinks ? [] : nativeLinkErrors(document, values.coerced);
  if (unknownHere.length > 0) return ok({ errors: unknownHere });
  const refusal = refusalByHabit(world.habits, document);
  if (refusal) return refusal;

  if (operation.operation === 'mutation') world.limits.admitWrite(caller);
  world.limits.spend(caller, 'graphql', cost.points);
  const { data, errors } = executeSync({
    schema,
    document,
    operationName,
    variableValues: variables,
    rootValue: rootNode({ world, caller }, cost),
    fieldResolver: resolveField,
  });
  return ok({ data, errors: errors?.map((error) => executionErrorJson(world, error)) });
}
