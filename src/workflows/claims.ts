import { type LedgerChange, readAgentName, type Terms } from '../agents/changes.ts';
import { type Claim, isHeldBy } from '../agents/claim.ts';
import { readDeclaredFiles } from '../agents/declared-files.ts';
import { readGlob } from '../agents/globs.ts';
import type { Ledger } from '../agents/ledger.ts';
import type { Backlog, Standing } from '../backlog/backlog.ts';
import { type Holding, type Issue, isHomeIssue, isOpen } from '../backlog/issue.ts';
import { Ranking } from '../backlog/rank.ts';
import { isLocal, localRef, type Ref } from '../backlog/ref.ts';
import { reachable, unique } from '../collections.ts';
import { InputError, Refusal } from '../errors.ts';
import { plain } from '../markdown/build.ts';
import { whyVerdict } from '../messages/why.ts';
import { count } from '../text/words.ts';
import type { Desk } from './desk.ts';
import { changeLedger, fetchLedger } from './ledger.ts';
import { componentNamed } from './read-backlog.ts';

export interface ClaimRequest {
  /** Without one, the best ready issue whose files are free. */
  number?: number;
  agent: string;
  files?: string[];
  ttl?: number;
  component?: string;
  /** Take an issue that is assigned, or that its labels or title leave out. Another agent's lease still holds. */
  force?: boolean;
  /** The account behind the agent, who may claim what is assigned to them. */
  login?: string;
  base?: string;
  branchFor?: (issue: Issue) => string;
}

export interface Claimed {
  claim: Claim;
  issue: Issue;
  isNew: boolean;
  /** How often another writer was first. */
  retries: number;
}

const OUTDATED_AFTER_MS = 5 * 60_000;
/** Not a blocker, nor a person's hold. */
const FORCEABLE: Standing[] = [
  'taken',
  'epic',
  'question',
  'notice',
  'waiting',
  'deferred',
  'done',
  'dropped',
];

export async function claimIssue(desk: Desk, request: ClaimRequest): Promise<Claimed> {
  const agent = readAgentName(request.agent);
  const asked = (request.files ?? []).map(readGlob);
  // Read before the issues: one that is held now and free later may have been closed in between.
  const { ledger: before } = await fetchLedger(desk.ledger);
  let backlog = await desk.readBacklog(
    [...(request.number ? [request.number] : []), ...before.claims.map(({ number }) => number)],
    before.claims,
  );
  const id = crypto.randomUUID();
  const declared = new Map<Issue, string[]>();
  const termsFor = (issue: Issue, ttl = desk.config.claims.ttl): Terms => {
    const locks = declared.get(issue) ?? [
      ...readDeclaredFiles(issue.body),
      ...(backlog.snapshot.specs.get(issue.ref)?.files ?? []),
    ];
    declared.set(issue, locks);
    return {
      id,
      agent,
      number: issue.number,
      files: unique([...locks, ...asked]),
      ttl: request.ttl ?? ttl,
      base: request.base,
    };
  };
  const chooser = (): ((change: LedgerChange) => Issue) =>
    request.number
      ? chooseNamed(backlog, request.number, request)
      : chooseBest(backlog, request, before, termsFor);
  let choose = chooser();
  const reread = new Set<Ref>();
  /** An issue waits on its ancestors' blockers too. True if any of their links were not as listed. */
  const correctLinks = async (ref: Ref): Promise<boolean> => {
    const known = backlog;
    const lineage = reachable([ref], (each) => known.family.parentsOf(each));
    const unread = [...lineage].filter((each) => isLocal(each) && !reread.has(each));
    for (const each of unread) reread.add(each);
    if (unread.length > 0) backlog = await desk.rereadLinks(known, unread);
    if (backlog !== known) choose = chooser();
    return backlog !== known;
  };
  // A link that is gone must not refuse it.
  if (request.number) await correctLinks(localRef(request.number));

  const { result, retries } = await changeLedger(desk, async (change) => {
    const landed = change.claims.find((claim) => claim.id === id);
    const landedOn = landed && backlog.issue(localRef(landed.number));
    if (landed && landedOn) return { claim: landed, issue: landedOn };
    dropClosed(change, backlog);
    let issue = choose(change);
    while (await correctLinks(issue.ref)) issue = choose(change);
    const existing = change.claimOn(issue.number);
    const terms = termsFor(issue, existing && isHeldBy(existing, agent) ? existing.ttl : undefined);
    return { claim: change.take({ ...terms, branch: request.branchFor?.(issue) }), issue };
  });
  const isNew = result.claim.id === id;
  if (isNew || asked.length > 0) await desk.mirror(result.issue.number);
  return { ...result, isNew, retries };
}

export function dropClosed(change: LedgerChange, backlog: Backlog): void {
  for (const claim of change.claims) {
    const ref = localRef(claim.number);
    const issue = backlog.issue(ref);
    const isClosed = issue ? !isOpen(issue) : backlog.snapshot.unknown.get(ref) === 'missing';
    // Closed long before it was claimed, it has been reopened since, and this reading is out of date.
    const isOutdated = (issue?.closedAt ?? claim.claimedAt) < claim.claimedAt - OUTDATED_AFTER_MS;
    if (isClosed && !isOutdated) change.drop(claim, 'closed');
  }
}

function holdingIn(change: LedgerChange, { number }: Issue): Holding | undefined {
  const claim = change.claimOn(number);
  return claim && { claim, isLive: change.isLive(claim) };
}

function chooseNamed(
  backlog: Backlog,
  number: number,
  { agent, force, login }: ClaimRequest,
): (change: LedgerChange) => Issue {
  const issue = backlog.issue(localRef(number));
  if (!issue || issue.isPull) throw new InputError(`There is no issue #${number} here. Check the number.`);
  if (!isHomeIssue(issue)) throw new InputError(`#${number} is Signalbox's own report, and not work.`);
  return (change) => {
    const holding = holdingIn(change, issue);
    // The ledger decides between agents, and an agent keeps what it has even if that is now blocked.
    if (holding?.isLive) return issue;
    const standing = backlog.standingWith(issue, holding);
    const isOwn = (holding && isHeldBy(holding.claim, agent)) || (!!login && issue.assignees.includes(login));
    const mayForce = FORCEABLE.includes(standing);
    if (standing === 'ready' || (mayForce && force) || (standing === 'taken' && isOwn)) return issue;
    const hint = mayForce ? ' To take it anyway, add --force.' : '';
    throw new Refusal(plain(whyVerdict(backlog, issue)) + hint, { standing });
  };
}

function chooseBest(
  backlog: Backlog,
  { component: componentName }: ClaimRequest,
  before: Ledger,
  termsFor: (issue: Issue) => Terms,
): (change: LedgerChange) => Issue {
  const component = componentNamed(backlog.taxonomy, componentName);
  const isWanted = (issue: Issue): boolean =>
    !component || !!backlog.labelsOf(issue).values.get('component')?.includes(component);
  const candidates = backlog.open.filter(
    (issue) => !issue.isIncluded && isWanted(issue) && ['ready', 'taken'].includes(backlog.standingOf(issue)),
  );
  const order = new Ranking(backlog).order(candidates).map(({ issue }) => issue);
  const endedBefore = new Set(before.ended.map(({ id }) => id));
  return (change) => {
    // What was given back after the issues were read may have been finished.
    const outdated = new Set(
      change.ended.filter(({ id }) => !endedBefore.has(id)).map(({ number }) => number),
    );
    const ready = order.filter(
      (issue) =>
        !outdated.has(issue.number) && backlog.standingWith(issue, holdingIn(change, issue)) === 'ready',
    );
    const free = ready.find((issue) => !change.obstacle(termsFor(issue)));
    if (free) return free;
    const [best] = ready;
    const obstacle = best && change.obstacle(termsFor(best));
    if (!obstacle) throw new Refusal(`Nothing is ready${component ? ` in ${component}` : ''}.`);
    throw new Refusal(
      `${count(ready.length, 'issue')} ready, but none whose files are free. For #${best.number}: ${obstacle.message}`,
      obstacle.details,
    );
  };
}

export async function releaseClaim(
  desk: Desk,
  request: { number?: number; agent: string; force?: boolean },
): Promise<Claim> {
  const agent = readAgentName(request.agent);
  let target: Claim | undefined;
  const { result } = await changeLedger(desk, (change) => {
    if (target && !change.claims.some(({ id }) => id === target?.id)) return target;
    const number = request.number ?? onlyClaimOf(change, agent).number;
    const claim = (request.force && change.claimOn(number)) || change.ownClaim(number, agent);
    target = claim;
    change.drop(claim, 'released', isHeldBy(claim, agent) ? undefined : agent);
    return claim;
  });
  await desk.mirror(result.number);
  return result;
}

function liveClaimsOf(change: LedgerChange, agent: string): Claim[] {
  return change.claims.filter((claim) => isHeldBy(claim, agent) && change.isLive(claim));
}

export function onlyClaimOf(change: LedgerChange, agent: string): Claim {
  const [claim, ...others] = liveClaimsOf(change, agent);
  if (!claim) throw new Refusal(`\`${agent}\` holds no claim.`);
  if (others.length > 0)
    throw new InputError(`\`${agent}\` holds ${others.length + 1} claims. Name the issue.`);
  return claim;
}

/** With `whenDue`, a lease that is still fresh is left as it is, which spares the ledger a write. */
export async function renewClaims(
  desk: Desk,
  request: { agent: string; number?: number; whenDue?: boolean },
): Promise<Claim[]> {
  const agent = readAgentName(request.agent);
  const { result } = await changeLedger(desk, (change) => {
    const claims = request.number ? [change.ownClaim(request.number, agent)] : liveClaimsOf(change, agent);
    return claims.map((claim) =>
      request.whenDue && claim.expiresAt - change.now > (claim.ttl * 3) / 4 ? claim : change.renew(claim),
    );
  });
  return result;
}

export async function readClaims(desk: Pick<Desk, 'ledger'>): Promise<Claim[]> {
  return (await fetchLedger(desk.ledger)).ledger.claims;
}
