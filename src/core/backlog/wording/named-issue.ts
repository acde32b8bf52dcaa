import type { NamedIssue } from '../../tracker/json-shapes.ts';
import { refRepo } from '../../tracker/ref.ts';
import type { Issue } from '../issue.ts';

export function namedIssue({ ref, number, title, url, isIncluded }: Issue): NamedIssue {
  return isIncluded ? { number, repository: refRepo(ref), title, url } : { number, title, url };
}
