import type { ClosingPull, Issue, Snapshot } from '../../core/backlog/issue.ts';
import { STATUS } from '../../core/backlog/labels/categories.ts';
import { Taxonomy } from '../../core/backlog/labels/taxonomy.ts';
import { type Claim, lapsesAt } from '../../core/claims/claim.ts';
import type { Config } from '../../core/config/config.ts';
import { isBot } from '../../core/tracker/accounts.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { type Closure, findClosures, newestTime } from '../../core/trail/closures.ts';
import { append, unique } from '../../lib/collections.ts';
import { DAY_MS } from '../../lib/text/duration.ts';
import type { IssueSource, PullDetails } from '../ports/ports.ts';
import { type OnUnread, readIssuesApart } from '../ports/unread.ts';

/**
 * The open pull requests that close each open issue. They came with the issues, so more is asked only
 * about a stranger's, and about a draft that may be what an agent left behind.
 */
export async function readClosingPulls(
  source: IssueSource,
  config: Config,
  snapshot: Snapshot,
  onUnread?: OnUnread,
): Promise<Snapshot['closingPulls']> {
  const closing = new Map<Ref, ClosingPull[]>();
  const closures = findClosures(snapshot);
  if (closures.length === 0) return closing;

  const idleBefore = (source.now?.() ?? newestTime(snapshot)) - config.idlePullDays * DAY_MS;
  const isIdle = ({ updatedAt }: Issue): boolean => updatedAt > 0 && updatedAt < idleBefore;
  const active = closures.filter((each): each is Required<Closure> => !!each.pull && !isIdle(each.pull));
  const drafts = active.filter(({ pull }) => pull.isDraft);
  const strangers = await strangersAmong(source, config, unique(active.map(({ pull }) => pull)));
  const spent = await readSpentHeads(source, config, snapshot, drafts, onUnread);
  const mayBeLeft = drafts.filter(
    ({ issue: { ref } }) => snapshot.leases.get(ref)?.isLive === false || spent.get(ref)?.length,
  );
  const details = await readIssuesApart(
    unique([...strangers, ...mayBeLeft.map(({ pull }) => pull)]),
    async (part) => (await source.readPullDetails?.(part)) ?? new Map<Ref, PullDetails>(),
    onUnread,
  );

  for (const { issue, ref, pull } of closures) {
    const found: ClosingPull = { ref };
    const known = details.get(ref);
    if (pull && isIdle(pull)) found.doubt = 'idle';
    else if (pull && strangers.has(pull) && !(await isVouchedFor(source, config, pull, known)))
      found.doubt = 'unreviewed';
    if (pull?.isDraft) {
      const claim = snapshot.leases.get(issue.ref)?.claim;
      const isSpent = spent.get(issue.ref)?.includes(known?.origin?.head ?? '');
      found.isOfClaim = claim ? isOfClaim(claim, pull, known) : isSpent;
    }
    append(closing, issue.ref, found);
  }
  return closing;
}

async function strangersAmong(source: IssueSource, config: Config, pulls: Issue[]): Promise<Set<Issue>> {
  const strangers = new Set<Issue>();
  for (const pull of pulls) {
    if (!pull.isByMember && !(await source.isTrusted(pull.author, config.trustedBots, 'lasting')))
      strangers.add(pull);
  }
  return strangers;
}

/** A maintainer has looked at it, or it is from a bot that may push to the repository. */
async function isVouchedFor(
  source: IssueSource,
  config: Config,
  { author }: Issue,
  details: PullDetails | undefined,
): Promise<boolean> {
  if (isBot(author) && details?.origin?.isFork === false) return true;
  const people = details?.participants.filter(({ login }) => login !== author && !isBot(login)) ?? [];
  if (people.some(({ isMember }) => isMember)) return true;
  // GitHub does not show a private member of the organisation as one.
  for (const { login } of people)
    if (await source.isTrusted(login, config.trustedBots, 'lasting')) return true;
  return false;
}

/** A claim that `start` did not make names no branch. */
function isOfClaim(claim: Claim, pull: Issue, details: PullDetails | undefined): boolean {
  const branch = details?.origin?.branch;
  return claim.branch && branch ? branch === claim.branch : pull.createdAt <= lapsesAt(claim);
}

/** Once a claim has left the ledger, only its issue's comment says where the work stopped. */
async function readSpentHeads(
  source: IssueSource,
  config: Config,
  { leases }: Snapshot,
  drafts: Required<Closure>[],
  onUnread: OnUnread | undefined,
): Promise<Map<Ref, string[]>> {
  const taxonomy = new Taxonomy(config);
  const mayBeGivenBack = drafts.filter(
    ({ issue, pull }) =>
      !leases.has(issue.ref) &&
      issue.updatedAt >= pull.createdAt &&
      !taxonomy.read(issue.labels).values.get('status')?.includes(STATUS.inProgress),
  );
  return readIssuesApart(
    unique(mayBeGivenBack.map(({ issue }) => issue)),
    async (part) => (await source.readSpentHeads?.(part)) ?? new Map<Ref, string[]>(),
    onUnread,
  );
}
