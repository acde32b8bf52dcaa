import { Backlog } from '../../../core/backlog/backlog.ts';
import type { Issue, Snapshot } from '../../../core/backlog/issue.ts';
import type { Config } from '../../../core/config/config.ts';
import { eventScope, sweepScope } from '../../../core/reconcile/scope.ts';
import type { Situation } from '../../../core/reconcile/situation.ts';
import { commandNamed, mayContainCommand, readCommands } from '../../../core/slash-commands/read-commands.ts';
import {
  alignWithLabels,
  type Comment,
  commentsMarked,
  type History,
  rememberedRefs,
} from '../../../core/tracker/history.ts';
import { localRef, type Ref } from '../../../core/tracker/ref.ts';
import type { Trail } from '../../../core/trail/trail.ts';
import { unique } from '../../../lib/collections.ts';
import { surround } from '../../backlog/neighbourhood.ts';
import { readMirroredBlocks } from '../../backlog/read-blocks.ts';
import { readFormerBodies, readRenamedLabels, readTeam } from '../../backlog/read-facts.ts';
import { extendSnapshot, type Reading, readSnapshot } from '../../backlog/read-snapshot.ts';
import type { LedgerAccess } from '../../claims/ledger.ts';
import type { Tracker } from '../../ports/ports.ts';
import type { Trigger } from '../../ports/trigger.ts';
import { readApart } from '../../ports/unread.ts';
import type { Trails } from '../../trail/trails.ts';
import type { Executor } from '../write/executor.ts';
import type { WriteLimiter } from '../write/write-limiter.ts';

/** A command that was missed is still answered this long after. Later, its asker has moved on. */
export const ANSWER_WITHIN_MS = 24 * 60 * 60 * 1000;

/** What every phase of a pass works with. The limiter and the ledger write through the executor. */
export interface PassContext {
  tracker: Tracker;
  cause: Trigger;
  pass: PassState;
  executor: Executor;
  limiter: WriteLimiter;
  ledger: LedgerAccess;
}

/** A pass that `isConfined` decides the named issues, and leaves their neighbours to the next event or sweep. */
type PassCause = Trigger & { isConfined?: boolean };

type PassSituation = Situation & { config: Config };

/** The issues that one pass decides, with their timelines. Each read can name more issues, so it reads until none does. */
export class PassState {
  readonly trails: Trails;
  readonly leasesAtStart: Snapshot['leases'];
  readonly #trailsByIssue = new Map<Ref, Trail>();
  #reading: Reading;
  readonly #tracker: Tracker;
  readonly #histories = new Map<Ref, History>();
  readonly #team = new Set<string>();
  readonly #asked = new Set<Ref>();
  readonly #named: Set<Ref>;
  readonly #cause: PassCause;
  readonly #executor: Executor;
  #situation: PassSituation;

  constructor(
    reading: Reading,
    tracker: Tracker,
    trails: Trails,
    start: Omit<PassSituation, 'histories' | 'trails' | 'team'>,
    cause: PassCause,
    executor: Executor,
  ) {
    this.#reading = reading;
    this.#tracker = tracker;
    this.#situation = { ...start, histories: this.#histories, trails: this.#trailsByIssue, team: this.#team };
    this.trails = trails;
    this.leasesAtStart = start.backlog.snapshot.leases;
    this.#named = new Set(cause.named);
    this.#cause = cause;
    this.#executor = executor;
  }

  get situation(): PassSituation {
    return this.#situation;
  }

  get snapshot(): Snapshot {
    return this.#situation.backlog.snapshot;
  }

  /** The issues to decide: those that the trigger names and their neighbours, such as a closed issue's dependents. */
  async readScope(): Promise<Issue[]> {
    for (;;) {
      const scope = this.#scope();
      const before = this.snapshot;
      if (this.#reading.isShallow) await this.include([...this.#named, ...scope.map(({ ref }) => ref)]);
      if (this.snapshot !== before) continue;
      const unread = scope.filter(({ ref }) => !this.#asked.has(ref));
      if (unread.length === 0) {
        await this.#markBlocks();
        return scope.filter(({ ref }) => this.#histories.has(ref) && !this.#dependsOnUnread(ref));
      }
      await readApart(
        unread,
        (part) => this.#readHistories(part),
        ({ ref }, error) => {
          this.#asked.add(ref);
          this.#histories.delete(ref);
          this.#executor.noteUnread({ subject: ref, error });
        },
      );
    }
  }

  /** Such an issue stays as it is: whatever was written on it would have to be taken back. */
  #dependsOnUnread(ref: Ref): boolean {
    if (this.#executor.unread.length === 0) return false;
    const { backlog, histories } = this.#situation;
    const history = histories.get(ref);
    return [
      ...backlog.blockersOf(ref).map((blocker) => blocker.ref),
      ...backlog.edgesAt(ref).flatMap(({ from, to }) => [from, to]),
      ...(history ? rememberedRefs(history) : []),
    ].some((other) => this.snapshot.unknown.has(other) && this.#executor.couldNotRead(other));
  }

  /** Only the answer to a command says what is ready, so only then does it matter whose each blocked label is. */
  async #markBlocks(): Promise<void> {
    const { backlog } = this.#situation;
    const due = [...this.#histories.values()].flatMap((history) => this.#dueComments(history));
    if (!due.some(({ body }) => mayContainCommand(body))) return;
    const mirroredBlocks = await readMirroredBlocks(
      this.#tracker,
      backlog,
      this.#situation,
      this.#executor.noteUnread,
    );
    this.replace({ ...this.snapshot, mirroredBlocks });
  }

  /** The comments whose commands, if they have any, may be waiting for an answer. */
  #dueComments(history: History): Comment[] {
    const answered = new Set(
      commentsMarked(history, 'answer').flatMap(({ marker }) => (marker.refused ? [] : marker.to)),
    );
    return history.events
      .filter(
        (event): event is Comment => event.kind === 'comment' && !event.marker && !answered.has(event.id),
      )
      .filter(
        ({ id, at }) => this.#cause.newComments.includes(id) || this.#situation.now - at <= ANSWER_WITHIN_MS,
      );
  }

  /** A cycle may run through any issue, and some commands ask about all of them. */
  #needsWholeBacklog(history: History): boolean {
    return (
      commentsMarked(history, 'standing').some(({ marker }) => marker.cycle) ||
      this.#dueComments(history)
        .flatMap(({ body }) => readCommands(body, this.#situation.config.disabledCommands))
        .some(({ name }) => commandNamed(name)?.reads === 'backlog')
    );
  }

  /** All that was named or decided, whether or not it is an issue of this repository. */
  get touched(): Set<Ref> {
    return new Set([...this.#named, ...this.#asked]);
  }

  /** After Signalbox itself has added to an issue's trail, which no event will announce. */
  async noteWorkOn(issue: Issue): Promise<void> {
    const { changed, started } = this.#situation;
    this.#situation = {
      ...this.#situation,
      changed: new Set([...changed, issue.ref]),
      started: new Set([...started, issue.ref]),
    };
    await this.#readTrail(issue);
  }

  async #readTrail(issue: Issue): Promise<void> {
    const trail = await this.trails.trailOf(issue, this.snapshot, this.#histories.get(issue.ref));
    this.#trailsByIssue.set(issue.ref, trail);
  }

  async include(refs: Ref[]): Promise<void> {
    const { neighbours } = this.#tracker;
    if (this.#reading.isShallow) {
      const snapshot = neighbours && (await surround(this.#reading, neighbours, this.snapshot, refs));
      if (snapshot) return this.replace(snapshot);
      await this.#widen();
    }
    this.replace(await extendSnapshot(this.#reading, this.snapshot, refs));
  }

  /** Whether this pull request can have anything to do with these issues, as far as is known without reading it. */
  mayName(pull: number, refs: Ref[]): boolean {
    return refs.some((ref) => this.#tracker.neighbours?.referrersOf(ref)?.includes(localRef(pull)) ?? true);
  }

  async #widen(): Promise<void> {
    const { issues, leases } = this.snapshot;
    this.#tracker.neighbours?.widen();
    const reading = { ...this.#reading, isShallow: false, readLeases: async () => leases };
    const whole = await readSnapshot(reading, undefined, [...issues.keys()]);
    this.replace(await extendSnapshot(reading, whole, [...this.#named]));
    // Not before: after a failed read the pass goes on, and must not take a part for the whole.
    this.#reading = reading;
  }

  /** `changed` are issues whose neighbours have to be looked at because of the difference. */
  replace(snapshot: Snapshot, changed: Ref[] = []): void {
    for (const ref of changed) this.#named.add(ref);
    if (snapshot === this.snapshot) return;
    this.#situation = {
      ...this.#situation,
      backlog: new Backlog(snapshot, this.#situation.backlog.taxonomy),
    };
  }

  #scope(): Issue[] {
    const issues = [
      ...(this.#cause.isSweep ? sweepScope(this.#situation) : []),
      ...eventScope(this.#situation, this.#named),
    ];
    const isWanted = ({ ref }: Issue): boolean => !this.#cause.isConfined || this.#named.has(ref);
    return unique(issues)
      .filter(isWanted)
      .sort((a, b) => a.number - b.number);
  }

  async #readHistories(issues: Issue[]): Promise<Map<Ref, History>> {
    const histories = await this.#tracker.readHistories(issues);
    if (this.#reading.isShallow && [...histories.values()].some((each) => this.#needsWholeBacklog(each)))
      await this.#widen();
    const revisions = await readFormerBodies(this.#tracker, this.#situation, histories);
    await this.trails.expect(issues, this.snapshot);
    const relabelled: [Ref, Issue][] = [];
    for (const issue of issues) {
      this.#asked.add(issue.ref);
      const history = histories.get(issue.ref);
      if (!history) continue;
      const announced = this.#cause.formerBodies.flatMap(({ ref, body }) => (ref === issue.ref ? body : []));
      const formerBodies = revisions.get(issue.ref) ?? announced;
      this.#histories.set(issue.ref, alignWithLabels({ ...history, formerBodies }, issue.createdAt));
      await this.#readTrail(issue);
      // The timeline was read after the listing, so its labels are the newer.
      const { labels } = history;
      if (labels.toSorted().join('\n') !== issue.labels.toSorted().join('\n')) {
        relabelled.push([issue.ref, { ...issue, labels }]);
      }
    }
    if (relabelled.length > 0) {
      this.replace({ ...this.snapshot, issues: new Map([...this.snapshot.issues, ...relabelled]) });
    }
    const read = issues.filter(({ ref }) => histories.has(ref));
    for (const author of await readTeam(this.#tracker, this.#situation, read)) this.#team.add(author);
    for (const [ref, history] of await readRenamedLabels(this.#tracker, this.#situation, read))
      this.#histories.set(ref, history);
    await this.include([...histories.values()].flatMap(rememberedRefs));
    return histories;
  }
}
