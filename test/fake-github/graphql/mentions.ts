import type { Issue } from '../state/model.ts';

/** The issues and pull requests of its own repository whose text names it. GitHub also keeps mentions since removed. */
export function mentionsOf(issue: Issue): Issue[] {
  const digits = String(issue.number);
  const pattern = new RegExp(`(?:(?<![\\w/])#|${issue.repo.fullName}(?:#|/issues/|/pull/))${digits}\\b`, 'i');
  const mentions = (text: string) =>
    text.includes(digits) &&
    pattern.test(
      text.replace(/<!--[\s\S]*?-->|```[\s\S]*?```|`[^`]*`|\[#\d+[^\]]*\]\([^)]*redirect[^)]*\)/g, ''),
    );
  return [...issue.repo.issues.values()].filter(
    (other) => other !== issue && (mentions(other.body) || other.comments.some(({ body }) => mentions(body))),
  );
}
