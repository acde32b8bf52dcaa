import * as z from 'zod';
import { CHECK_NAME, type CheckRun } from '../../../core/effects/effects.ts';
import { FAILED_CONCLUSIONS } from '../../../core/report/metrics/activity.ts';
import { unless } from '../../../lib/errors.ts';
import type { CheckSource, CommitChecks } from '../../../usecases/ports/ports.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { timestamp, toTimestamp } from '../client/shapes.ts';
import { type CommitStatus, VerdictStatus } from './verdict-status.ts';

const MAX_PAGES = 10;
const ANNOTATIONS_PER_REQUEST = 50;
/** A run that ended so says nothing, and must not hide an earlier failure of the same name. */
const UNDECIDED = ['skipped', 'cancelled', 'neutral', 'stale'];

const run = z.object({
  id: z.number(),
  name: z.string(),
  status: z.string(),
  conclusion: z.string().nullish(),
  external_id: z.string().nullish(),
  started_at: timestamp.nullish(),
  app: z.object({ slug: z.string().optional() }).nullish(),
  output: z.object({ title: z.string().nullish() }).nullish(),
});
const statuses = z.object({ statuses: z.array(z.object({ context: z.string(), state: z.string() })) });

export type Run = z.infer<typeof run>;

export class GitHubChecks implements CheckSource {
  readonly #api: RepoApi;
  readonly #ownSlug: string | undefined;
  #status: VerdictStatus | undefined;
  /** By commit, our run that waits for CI. */
  readonly #waiting = new Map<string, number>();

  /** `login` is the account that writes the check. A person's token has none of its own, and reads any. */
  constructor(api: RepoApi, login: string | undefined) {
    this.#api = api;
    this.#ownSlug = login?.endsWith('[bot]') ? login.replace(/\[bot\]$/, '') : undefined;
  }

  get mayPublish(): boolean {
    return this.#ownSlug !== undefined;
  }

  /** From now on each verdict is a commit status too, which links to `url`. */
  alsoAsStatus(url: string | undefined): VerdictStatus {
    this.#status = new VerdictStatus(this.#api, url);
    return this.#status;
  }

  async read(commit: string): Promise<CommitChecks | undefined> {
    const { client, repo } = this.#api;
    const all = await unless(
      [403],
      client.getAll(client.rest.checks.listForRef, { ...repo, ref: commit }, run, { maxPages: MAX_PAGES }),
    );
    if (!all) return undefined;
    const combined = await unless(
      [403, 404],
      client.get(
        client.rest.repos.getCombinedStatusForRef,
        { ...repo, ref: commit, per_page: 100 },
        statuses,
      ),
    );
    return this.summarise(commit, all, combined?.statuses ?? []);
  }

  /** For runs and statuses that were read in any way. */
  summarise(commit: string, all: Run[], posted: CommitStatus[]): CommitChecks {
    // A re-run in another suite leaves the first attempt listed, so the newest of each name counts.
    const newest = new Map(
      all
        .filter(({ name, conclusion }) => name === CHECK_NAME || !UNDECIDED.includes(conclusion ?? ''))
        .sort((a, b) => a.id - b.id)
        .map((each) => [`${each.app?.slug} ${each.name}`, each]),
    );
    const results = [
      ...[...newest.values()].map(({ name, status, conclusion }) => ({
        name,
        state: status === 'completed' ? (conclusion ?? '') : 'pending',
      })),
      ...posted.map(({ context, state }) => ({ name: context, state })),
    ].filter(({ name }) => !/^signalbox\b/i.test(name));
    const own = [...newest.values()].find(
      ({ name, app }) => name === CHECK_NAME && (!this.#ownSlug || app?.slug === this.#ownSlug),
    );
    // Only a run that waits for CI is left unfinished.
    const conclusion = own?.status === 'completed' ? (own.conclusion ?? '') : 'pending';
    if (own && conclusion === 'pending') this.#waiting.set(commit, own.id);
    else this.#waiting.delete(commit);
    if (own) this.#status?.compare({ commit, conclusion, title: own.output?.title ?? '' }, posted);
    const namesIn = (...states: string[]): string[] =>
      results
        .filter(({ state }) => states.includes(state))
        .map(({ name }) => name)
        .sort();
    return {
      passed: namesIn('success'),
      failed: namesIn(...FAILED_CONCLUSIONS),
      pending: namesIn('pending', 'action_required'),
      own: own && { inputs: own.external_id ?? '', startedAt: own.started_at ?? 0, conclusion },
    };
  }

  /** Updating a run adds to its annotations, so only one that waits, and has none yet, is updated. */
  async publish({
    commit,
    conclusion,
    title,
    summary,
    annotations,
    inputs,
    startedAt,
  }: CheckRun): Promise<void> {
    const { client, repo } = this.#api;
    const isWaiting = conclusion === 'pending';
    const fields = {
      ...repo,
      name: CHECK_NAME,
      ...(isWaiting ? { status: 'in_progress' as const } : { status: 'completed' as const, conclusion }),
      external_id: inputs,
      started_at: toTimestamp(startedAt),
      output: {
        title,
        summary,
        annotations: annotations
          .slice(0, isWaiting ? 0 : ANNOTATIONS_PER_REQUEST)
          .map(({ path, line, severity, message }) => ({
            path,
            start_line: line,
            end_line: line,
            annotation_level: severity === 'error' ? ('failure' as const) : ('warning' as const),
            message,
          })),
      },
    };
    const waiting = this.#waiting.get(commit);
    if (waiting === undefined) await client.write(client.rest.checks.create, { ...fields, head_sha: commit });
    else await client.write(client.rest.checks.update, { ...fields, check_run_id: waiting });
    if (!isWaiting) this.#waiting.delete(commit);
    await this.#status?.post({ commit, conclusion, title });
  }
}
