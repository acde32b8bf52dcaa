import type { Issue } from '../../core/backlog/issue.ts';
import { leasesOf } from '../../core/backlog/leases.ts';
import { LedgerChange } from '../../core/claims/changes.ts';
import { type Claim, lapsesAt } from '../../core/claims/claim.ts';
import { readClaimArguments } from '../../core/claims/claim-command.ts';
import type { SlashCommand } from '../../core/slash-commands/read-commands.ts';
import type { ClaimOutcome, Request } from '../../core/slash-commands/request.ts';
import { hasStatus, InputError, Refusal } from '../../lib/errors.ts';
import { showDuration } from '../../lib/text/duration.ts';
import { rereadLinks } from '../backlog/reread-links.ts';
import type { AgentSession } from '../claims/agent-session.ts';
import { claimIssue, dropClosed, readClaims, releaseClaim } from '../claims/claims.ts';
import { changeLedger, type LedgerAccess } from '../claims/ledger.ts';
import type { Tracker } from '../ports/ports.ts';
import type { PassState } from './pass-state.ts';
import type { Executor } from './write/executor.ts';

/** The ledger's part in a pass over a repository. */
export class ClaimUpkeep {
  readonly #access: LedgerAccess;
  readonly #tracker: Tracker;
  readonly #pass: PassState;
  readonly #executor: Executor;
  /** The ids of the claims that had expired when the pass began. */
  readonly #expired: Set<string>;

  constructor(access: LedgerAccess, tracker: Tracker, pass: PassState, executor: Executor) {
    this.#access = access;
    this.#tracker = tracker;
    this.#pass = pass;
    this.#executor = executor;
    const leases = [...pass.snapshot.leases.values()];
    this.#expired = new Set(leases.flatMap(({ claim, isLive }) => (isLive ? [] : claim.id)));
  }

  /** When the next lease ends. No event will say so. */
  get nextLapse(): number | undefined {
    const live = [...this.#pass.snapshot.leases.values()].filter(({ isLive }) => isLive);
    return live.length > 0 ? Math.min(...live.map(({ claim }) => lapsesAt(claim))) : undefined;
  }

  /** `/claim` or `/release`. It runs before the answer is planned, because the answer has to say how it went. */
  async run(
    issue: Issue,
    command: SlashCommand & { argument: string },
    { author }: Request,
  ): Promise<ClaimOutcome> {
    const { backlog, config } = this.#pass.situation;
    const session: AgentSession = {
      ...this.#access,
      config,
      readBacklog: async () => backlog,
      rereadLinks: async (known, refs) => {
        const read = await rereadLinks(this.#tracker, this.#pass.snapshot, refs);
        if (!read) return known;
        this.#pass.replace(read.snapshot);
        await this.#pass.include(read.linked);
        return this.#pass.situation.backlog;
      },
      mirror: async () => this.#show(await readClaims(this.#access)),
    };
    const { number } = issue;
    try {
      const {
        agent = author,
        ttl = config.claims.commentTtl,
        files,
        force,
      } = readClaimArguments(command.argument);
      if (command.name === 'release') {
        return {
          text: `Released from \`${(await releaseClaim(session, { number, agent, force })).agent}\`.`,
          isRefused: false,
        };
      }
      const { pulls } = this.#tracker;
      const base = (await pulls.listBranches()).find(({ name }) => name === pulls.defaultBranch)?.head;
      const { claim } = await claimIssue(session, { number, agent, ttl, files, force, base, login: author });
      return {
        text: `Claimed by \`${claim.agent}\` for ${showDuration(claim.ttl)}. A push to its branch renews that.`,
        isRefused: false,
      };
    } catch (error) {
      if (error instanceof Refusal || error instanceof InputError)
        return { text: error.message, isRefused: true };
      if (!hasStatus(error, 403, 404)) throw error;
      const text = `The ledger at \`${this.#access.ledger.ref}\` could not be written. That takes \`contents: write\` and GraphQL. \`signalbox claim\` works with git alone.`;
      return { text, isRefused: true };
    }
  }

  /** Renews claims whose branches have moved, and ends those whose issues are closed. */
  tend(): Promise<void> {
    const { backlog } = this.#pass.situation;
    return this.#change((change) => {
      dropClosed(change, backlog);
      for (const claim of change.claims) {
        const head = this.#pass.trails.branchOfClaim(claim, backlog.snapshot)?.head;
        if (change.isLive(claim) && head && head !== claim.head) change.renew(claim, head);
      }
    });
  }

  /** An expired claim is what makes its issue ready again, so it stays until the label says so. */
  dropExpired(isUpToDate: (number: number) => boolean): Promise<void> {
    return this.#change((change) => {
      for (const claim of change.claims) {
        const wasSeenExpired = this.#expired.has(claim.id);
        if (!change.isLive(claim) && wasSeenExpired && isUpToDate(claim.number))
          change.drop(claim, 'expired');
      }
    });
  }

  async #change(decide: (change: LedgerChange) => void): Promise<void> {
    const known = [...this.#pass.snapshot.leases.values()].map(({ claim }) => claim);
    const preview = new LedgerChange(
      { claims: known, ended: [], writtenAt: 0, eventCount: 0 },
      this.#access.now(),
    );
    decide(preview);
    if (preview.events.length === 0) return;
    // Without `contents: write` the claims stay as they are, and everything else goes on.
    await this.#executor.attempt({ kind: 'update_ledger', events: preview.events }, async () => {
      this.#show((await changeLedger(this.#access, decide)).claims);
    });
  }

  #show(claims: readonly Claim[]): void {
    this.#pass.replace({ ...this.#pass.snapshot, leases: leasesOf(claims, this.#access.now()) });
  }
}
