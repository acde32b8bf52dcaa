import { invalidField } from '../state/errors.ts';
import { FIELDS } from '../state/fields.ts';
import type { Issue } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { announceIssue, record, touch } from './announce.ts';

/** Without an option, it clears the field. */
export function setField(act: Act, issue: Issue, name: string | undefined, option: string | undefined): void {
  const field = issue.repo.owner.type === 'Organization' && FIELDS.find((each) => each.name === name);
  if (!field || (option !== undefined && !field.options.includes(option)))
    throw invalidField('IssueFieldValue', 'value', 'invalid');
  if (issue.fields?.[field.name] === option) return;
  issue.fields = { ...issue.fields, [field.name]: option };
  touch(act, issue);
  if (option === undefined) record(act, issue, { event: 'issue_field_removed' });
  announceIssue(act, issue, option === undefined ? 'field_removed' : 'field_added', {
    issue_field: { id: field.id, name: field.name, field_type: 'single_select' },
  });
}
