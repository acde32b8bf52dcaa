import * as z from 'zod';
import { fieldLabel } from '../../../core/backlog/fields.ts';
import type { IssueField } from '../../../core/backlog/labels/taxonomy.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { nodes } from '../client/shapes.ts';

/** An organisation has at most 25 fields. */
const FIRST = 'first: 25';
const NAME = 'field { ... on IssueFieldCommon { name } }';

export const FIELD_VALUES = `issueFieldValues(${FIRST}) { nodes {
  ... on IssueFieldSingleSelectValue { option: name ${NAME} }
  ... on IssueFieldNumberValue { amount: value ${NAME} }
} }`;

/** Absent where there are none, as most issues have. */
function asLabels(
  values: { name: string | undefined; value: string | number | undefined }[],
): string[] | undefined {
  const labels = values.flatMap(({ name, value }) =>
    name && value !== undefined ? fieldLabel(name, value) : [],
  );
  return labels.length > 0 ? labels.sort() : undefined;
}

export const graphQlFieldValues = nodes(
  z.object({
    option: z.string().optional(),
    amount: z.number().optional(),
    field: z.object({ name: z.string() }).nullish(),
  }),
)
  .nullish()
  .transform((values) =>
    asLabels(
      (values ?? []).map(({ field, option, amount }) => ({ name: field?.name, value: option ?? amount })),
    ),
  );

export const restFieldValues = z
  .array(
    z.object({
      issue_field_name: z.string().optional(),
      data_type: z.string(),
      value: z.unknown(),
      single_select_option: z.object({ name: z.string() }).nullish(),
    }),
  )
  .nullish()
  .transform((values) =>
    asLabels(
      (values ?? []).map(
        ({ issue_field_name: name, data_type: type, value, single_select_option: option }) => ({
          name,
          value: option?.name ?? (type === 'number' && typeof value === 'number' ? value : undefined),
        }),
      ),
    ),
  );

// The repository is asked, since a workflow's token cannot read the organisation.
const DEFINITIONS = `query($owner: String!, $name: String!) {
  repository(owner: $owner, name: $name) {
    issueFields(${FIRST}) { nodes { ... on IssueFieldSingleSelect { fullDatabaseId name options { name } } } }
  }
}`;

const definition = z.object({
  fullDatabaseId: z.coerce.number().optional(),
  name: z.string().optional(),
  options: z.array(z.object({ name: z.string() })).optional(),
});
const definitions = z.object({ repository: z.object({ issueFields: nodes(definition) }) });

/** The fields with options. None in a person's repository, or where the server has no GraphQL. */
export async function listFields({ client, home }: RepoApi): Promise<IssueField[]> {
  const [owner, name] = home.repo.split('/');
  const reply = await client.graphQl(DEFINITIONS, { owner, name });
  return (definitions.safeParse(reply?.data).data?.repository.issueFields ?? []).flatMap(
    ({ fullDatabaseId: id, name: field, options }) =>
      id && field && options ? { id, name: field, options: options.map((option) => option.name) } : [],
  );
}
