import type { Issue } from './model.ts';

/** The fields that every organisation starts with, apart from its two dates. */
export const FIELDS = [
  { id: 101, name: 'Priority', options: ['Urgent', 'High', 'Medium', 'Low'] },
  { id: 102, name: 'Effort', options: ['High', 'Medium', 'Low'] },
];

export const valuesOf = (issue: Issue) =>
  FIELDS.flatMap((field) => {
    const option = issue.fields?.[field.name];
    return option ? { field, option, optionId: field.id * 10 + field.options.indexOf(option) } : [];
  });
