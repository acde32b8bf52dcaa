import { askInParts, type Query } from './queries.ts';
import type { RepoApi } from './repo-api.ts';

/**
 * Asks the same `fields` of many git objects, each named by a commit or by `commit:path`. A reply has the
 * part's first under `repository.o0`, and so on.
 */
export function queryObjects<Item>(
  { client, repo }: RepoApi,
  items: readonly Item[],
  nameOf: (item: Item) => string,
  { fields, size }: { fields: string; size: number },
): ReturnType<typeof askInParts<Item>> {
  const build = (part: Item[]): Query => {
    const names = Object.fromEntries(part.map((item, index) => [`o${index}`, nameOf(item)]));
    const variables = { ...repo, ...names };
    const declarations = Object.keys(variables).map((key) => `$${key}: String!`);
    const objects = Object.keys(names).map((key) => `${key}: object(expression: $${key}) { ...Wanted }`);
    const query = `query(${declarations.join(', ')}) { repository(owner: $owner, name: $repo) { ${objects.join(' ')} } }`;
    return { query: `${query} fragment Wanted on GitObject { ${fields} }`, variables };
  };
  return askInParts(client, items, { kind: fields, size, build });
}
