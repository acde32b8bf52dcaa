import * as z from 'zod';
import { type Ref, refNumber, refRepo } from '../../../core/tracker/ref.ts';
import { append } from '../../../lib/collections.ts';
import type { GraphQlReply } from './graphql-reply.ts';
import { askInParts, type Query } from './queries.ts';
import { confirmRepo, mayShow, type RepoApi } from './repo-api.ts';
import { validate } from './validate.ts';

/** The same GraphQL fields, asked of many issues. */
export interface Batch<Node> {
  /** A selection on `IssueOrPullRequest`. */
  fields: string;
  schema: z.ZodType<Node>;
  /** As a rule small enough to be answered within GitHub's ten seconds. It is halved where it is not. */
  size: number;
  /** REST cannot make up for it, so an issue that GitHub fails to answer for is an error. */
  hasNoRest?: boolean;
  /** Text variables that the fields use. */
  variables?: Record<string, string>;
}

export type Unreachable = 'missing' | 'unreadable';

const repositoryNode = z
  .looseObject({
    nameWithOwner: z.string().optional(),
    isPrivate: z.boolean(),
    visibility: z.string().optional(),
  })
  .nullish();

/** With a gap in one of these, an issue would seem to wait on less than it does. */
const ESSENTIAL = ['labels', 'assignees', 'blockedBy', 'blocking', 'subIssues', 'parent', 'mentions'];

/**
 * Undefined where GraphQL answers nothing, and no entry for an issue that it answered in part or not at all.
 * The caller then asks over REST.
 */
export async function queryIssues<Node extends object>(
  api: RepoApi,
  refs: readonly Ref[],
  batch: Batch<Node>,
): Promise<Map<Ref, Node | Unreachable> | undefined> {
  const found = new Map<Ref, Node | Unreachable>();
  const group = (part: Ref[]): Map<string, Ref[]> => {
    const byRepo = new Map<string, Ref[]>();
    for (const ref of part) append(byRepo, refRepo(ref) ?? api.home.repo, ref);
    return byRepo;
  };
  const build = (part: Ref[]): Query => buildQuery(group(part), batch);
  let isAnswered = refs.length === 0;
  for await (const { part, reply } of askInParts(api.client, refs, {
    kind: batch.fields,
    size: batch.size,
    hasNoRest: batch.hasNoRest,
    build,
  })) {
    isAnswered = true;
    const errorsAt = new Map<string, GraphQlReply['errors']>();
    for (const error of reply.errors) append(errorsAt, error.path?.slice(0, 2).join() ?? '', error);
    [...group(part)].forEach(([name, members], index) => {
      const repository = validate(repositoryNode, reply.data?.[`r${index}`], 'a GraphQL query');
      if (name === api.home.repo) confirmRepo(api, repository);
      for (const ref of members) {
        const alias = `i${refNumber(ref)}`;
        const node = repository?.[alias];
        const isShown = repository && mayShow(api, repository);
        const errors = errorsAt.get(`r${index},${alias}`) ?? [];
        const gap = isShown ? gapIn(node, errors, batch.schema) : 'unreadable';
        if (!gap) found.set(ref, validate(batch.schema, node, `a GraphQL query for ${ref}`));
        else if (gap !== 'partial') found.set(ref, gap);
      }
    });
  }
  return isAnswered ? found : undefined;
}

/** An error deep inside an issue can make the whole of it null, so only one at the issue itself says it is gone. */
function gapIn(
  node: unknown,
  errors: GraphQlReply['errors'],
  schema: z.ZodType,
): Unreachable | 'partial' | undefined {
  const own = errors.find(({ path }) => path?.length === 2);
  if (own) return own.type === 'FORBIDDEN' ? 'unreadable' : 'missing';
  const isEssential = ({ path = [] }: GraphQlReply['errors'][number]): boolean =>
    ESSENTIAL.includes(String(path[2])) ||
    // Of an event, only the other end of a link may be hidden.
    (path[2] === 'timelineItems' && path[5] !== 'other');
  // A refused field is null, whichever it is.
  const lacksField = errors.length > 0 && !schema.safeParse(node).success;
  return !node || lacksField || errors.some(isEssential) ? 'partial' : undefined;
}

/** Names come from issue text, so they travel as variables. */
function buildQuery<Node>(byRepo: Map<string, Ref[]>, batch: Batch<Node>): Query {
  const variables = { ...batch.variables };
  const repositories = [...byRepo].map(([repo, group], index) => {
    const [owner = '', name = ''] = repo.split('/');
    Object.assign(variables, { [`owner${index}`]: owner, [`name${index}`]: name });
    const issues = group
      .map(refNumber)
      .map((number) => `i${number}: issueOrPullRequest(number: ${number}) { ...Wanted }`);
    return `r${index}: repository(owner: $owner${index}, name: $name${index}) { nameWithOwner isPrivate visibility ${issues.join(' ')} }`;
  });
  const declarations = Object.keys(variables).map((name) => `$${name}: String!`);
  const fragment = `fragment Wanted on IssueOrPullRequest { __typename ${batch.fields} }`;
  return { query: `query(${declarations.join(', ')}) { ${repositories.join(' ')} } ${fragment}`, variables };
}
