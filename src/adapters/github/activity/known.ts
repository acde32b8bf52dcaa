import type { Issue } from '../../../core/backlog/issue.ts';
import type { CheckResult, DatedCommit } from '../../../core/report/metrics/activity.ts';
import { type Listing, whole } from '../../../core/report/metrics/listing.ts';
import type { History } from '../../../core/tracker/history.ts';
import type { Ref } from '../../../core/tracker/ref.ts';
import type { Pull } from '../../../core/trail/pull.ts';
import type { ConfigVersion } from '../../../usecases/ports/activity.ts';
import type { FileSource } from '../../../usecases/ports/ports.ts';

interface Release {
  prerelease: boolean;
  published_at?: number | null | undefined;
}

/** What a pass has just read, and its report need not read again. */
export interface KnownActivity {
  files?: FileSource | undefined;
  closedIssues?: Listing<Issue>;
  pulls?: Listing<Pull> | undefined;
  commits?: Listing<DatedCommit> | undefined;
  releases?: Release[] | undefined;
  /** By the file's path. */
  configVersions?: Map<string, ConfigVersion[]> | undefined;
  histories?: Map<Ref, History>;
  /** By commit, oldest first. */
  checks?: Map<string, CheckResult[]>;
}

/** The items from that moment on, if the listing reaches back so far. */
export function knownSince<Item>(
  known: Listing<Item> | undefined,
  since: number,
  timeOf: (item: Item) => number,
): Listing<Item> | undefined {
  if (!known || known.completeFrom > since) return undefined;
  return whole(known.items.filter((item) => timeOf(item) >= since).sort((a, b) => timeOf(b) - timeOf(a)));
}
