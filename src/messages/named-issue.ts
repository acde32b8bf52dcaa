import type { Issue } from '../backlog/issue.ts';
import { refRepo } from '../backlog/ref.ts';
import type { NamedIssue } from './json-shapes.ts';

export function namedIssue({ ref, number, title, url, isIncluded }: Issue): NamedIssue {
  return isIncluded ? { number, repository: refRepo(ref), title, url } : { number, title, url };
}
