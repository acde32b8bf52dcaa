import { LedgerChange } from '../agents/changes.ts';
import { type Claim, lapsesAt } from '../agents/claim.ts';
import { readClaimArguments } from '../agents/claim-command.ts';
import { holdingsOf } from '../agents/holdings.ts';
import type { Issue } from '../backlog/issue.ts';
import type { SlashCommand } from '../decide/read-commands.ts';
import type { ClaimOutcome, Request } from '../decide/request.ts';
import { hasStatus, InputError, Refusal } from '../errors.ts';
import { showDuration } from '../text/duration.ts';
import { claimIssue, dropClosed, readClaims, releaseClaim } from './claims.ts';
import type { Desk } from './desk.ts';
import { changeLedger, type LedgerAccess } from './ledger.ts';
import type { Tracker } from './ports.ts';
import { rereadLinks } from './reread-links.ts';
import type { Survey } from './survey.ts';
import type { Writer } from './writer.ts';

/** The ledger's part in a pass over a repository. */
export class ClaimUpkeep {
  readonly #access: LedgerAccess;
  readonly #tracker: Tracker;
  readonly #survey: Survey;
  readonly #writer: Writer;
  /** The ids of the claims that had expired when the pass began. */
  readonly #expired: Set<string>;

  constructor(access: LedgerAccess, tracker: Tracker, survey: Survey, writer: Writer) {
    this.#access = access;
    this.#tracker = tracker;
    this.#survey = survey;
    this.#writer = writer;
    const holdings = [...survey.snapshot.holdings.values()];
    this.#expired = new Set(holdings.flatMap(({ claim, isLive }) => (isLive ? [] : claim.id)));
  }

  /** When the next lease ends. No event will say so. */
  get nextLapse(): number | undefined {
    const live = [...this.#survey.snapshot.holdings.values()].filter(({ isLive }) => isLive);
    return live.length > 0 ? Math.min(...live.map(({ claim }) => lapsesAt(claim))) : undefined;
  }

  /** `/claim` or `/release`. It runs before the answer is planned, because the answer has to say how it went. */
  async run(
    issue: Issue,
    command: SlashCommand & { argument: string },
    { author }: Request,
  ): Promise<ClaimOutcome> {
    const { backlog } = this.#survey.situation;
    const { config } = backlog.taxonomy;
    const desk: Desk = {
      ...this.#access,
      config,
      readBacklog: async () => backlog,
      rereadLinks: async (known, refs) => {
        const read = await rereadLinks(this.#tracker, this.#survey.snapshot, refs);
        if (!read) return known;
        this.#survey.replace(read.snapshot);
        await this.#survey.include(read.linked);
        return this.#survey.situation.backlog;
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
          text: `Released from \`${(await releaseClaim(desk, { number, agent, force })).agent}\`.`,
          isRefused: false,
        };
      }
      const { pulls } = this.#tracker;
      const base = (await pulls.listBranches()).find(({ name }) => name === pulls.defaultBranch)?.head;
      const { claim } = await claimIssue(desk, { number, agent, ttl, files, force, base, login: author });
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
    const { backlog } = this.#survey.situation;
    return this.#change((change) => {
      dropClosed(change, backlog);
      for (const claim of change.claims) {
        const head = this.#survey.trails.branchOfClaim(claim, backlog.snapshot)?.head;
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
    const known = [...this.#survey.snapshot.holdings.values()].map(({ claim }) => claim);
    const preview = new LedgerChange(
      { claims: known, ended: [], writtenAt: 0, eventCount: 0 },
      this.#access.now(),
    );
    decide(preview);
    if (preview.events.length === 0) return;
    // Without `contents: write` the claims stay as they are, and everything else goes on.
    await this.#writer.attempt({ kind: 'update_ledger', events: preview.events }, async () => {
      this.#show((await changeLedger(this.#access, decide)).claims);
    });
  }

  #show(claims: readonly Claim[]): void {
    this.#survey.replace({ ...this.#survey.snapshot, holdings: holdingsOf(claims, this.#access.now()) });
  }
}
