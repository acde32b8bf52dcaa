import { isoTime } from '../agents/ledger.ts';
import type { Issue } from '../backlog/issue.ts';
import { localRef } from '../backlog/ref.ts';
import type { ActivitySource } from '../workflows/activity.ts';
import type { Place } from './place.ts';
import { issueFromRest, restIssue } from './rest-issue.ts';

export class GitHubActivity implements ActivitySource {
  readonly #place: Place;

  constructor(place: Place) {
    this.#place = place;
  }

  async listIssues(since: number): Promise<Issue[]> {
    const { client, path } = this.#place;
    const rows = await client.getAll(`${path}/issues?state=all&since=${isoTime(since)}`, restIssue);
    return rows.map((row) => issueFromRest(localRef(row.number), row, {}));
  }
}
