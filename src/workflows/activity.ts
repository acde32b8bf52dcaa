import type { Issue } from '../backlog/issue.ts';

/** What has happened in a repository lately. */
export interface ActivitySource {
  /** Issues, open or closed, that have changed since then. */
  listIssues(since: number): Promise<Issue[]>;
}
