import type { Issue } from '../backlog/issue.ts';
import { type RelationType, readRelationships } from '../backlog/relationships/index.ts';
import type { History } from '../tracker/history.ts';
import type { Home, Ref } from '../tracker/ref.ts';

/** The body as it was at a moment, as far as its earlier versions were read. */
export function bodyAt(issue: Issue, { editTimes, formerBodies = [] }: History, at: number): string {
  // A server without an edit history leaves only what the event said of the edit that it announced.
  if (!editTimes) return formerBodies[0] ?? issue.body;
  const editsSince = editTimes.filter((time) => time > Math.max(at, issue.createdAt)).length;
  return editsSince === 0 ? issue.body : (formerBodies[editsSince] ?? formerBodies.at(-1) ?? issue.body);
}

export function firstBody(issue: Issue, { editTimes, formerBodies = [] }: History): string {
  return (editTimes ? formerBodies.at(-1) : formerBodies[0]) ?? issue.body;
}

export function declaredIn(body: string, home: Home, type: RelationType): Ref[] {
  return readRelationships(body, home).declarations.flatMap((each) => (each.type === type ? each.to : []));
}
