import { type Issue, isOpen } from '../../core/backlog/issue.ts';
import { Taxonomy } from '../../core/backlog/labels/taxonomy.ts';
import { type Claim, isLive } from '../../core/claims/claim.ts';
import type { Config } from '../../core/config/config.ts';
import { defaultConfig } from '../../core/config/default-config.ts';
import type { Effect } from '../../core/effects/effects.ts';
import { readJournal } from '../../core/handoff/journal.ts';
import { installedAt } from '../../core/reconcile/installation.ts';
import { closedDashboardBody } from '../../core/report/dashboard.ts';
import { type Authorship, authorshipOf, firstSign } from '../../core/setup/authorship.ts';
import { sortDefinitions } from '../../core/setup/definitions.ts';
import { isKeptUpToDate, planLabels } from '../../core/setup/labels.ts';
import { linksOf, ownLinks, wasDeclared } from '../../core/setup/links.ts';
import { type AccountKind, isOwnComment, isOwnReportIssue } from '../../core/setup/posts.ts';
import type { Kept, MarkedComment, SignedEvent, StoredLabel } from '../../core/setup/traces.ts';
import { type Marker, readMarker } from '../../core/tracker/marker.ts';
import { isOwnReport } from '../../core/tracker/marker-line.ts';
import { type Home, isLocal, type Ref } from '../../core/tracker/ref.ts';
import { append, unique } from '../../lib/collections.ts';
import { InputError } from '../../lib/errors.ts';
import { fetchLedger } from '../claims/ledger.ts';
import type { LedgerStore } from '../ports/ports.ts';

/** A repository's whole past: closed issues and pull requests too. */
export interface TraceSource {
  readonly home: Home;
  now(): number;
  listLabels(): Promise<StoredLabel[]>;
  listIssues(): Promise<Issue[]>;
  listMarkedComments(): Promise<MarkedComment[]>;
  readEvents(refs: Ref[]): Promise<Map<Ref, SignedEvent[]>>;
  readRevisions(refs: Ref[]): Promise<Map<Ref, string[]>>;
  listPinned(numbers: number[]): Promise<number[]>;
  /** The database id of an issue in another repository. */
  idOf(ref: Ref): Promise<number | undefined>;
  /** Rights cost a request, so a person who has posted no marker is not asked about. */
  kindOf(login: string, hasPosted: boolean): Promise<AccountKind>;
  ledgerAt(ref: string): LedgerStore;
}

export interface Removal {
  /** Each stage deletes the evidence for those before it, and so has to wait until they are done. */
  stages: Effect[][];
  kept: Kept[];
  liveClaims: Claim[];
  /** Where each ref stands, which is enough to bring it back. */
  refs: { name: string; commit: string }[];
}

/** Works out, from what GitHub still shows, all that Signalbox has left in a repository. */
export async function planUninstall(source: TraceSource, config: Config): Promise<Removal> {
  const labels = await source.listLabels();
  const taxonomy = new Taxonomy(
    config,
    labels.map(({ name }) => name),
  );
  const definitions = sortDefinitions(labels, new Taxonomy(config));
  const issues = await source.listIssues();
  const { comments, imitations, reports, accounts } = await readPosts(source, issues);
  const posts = [...comments, ...reports.map(({ author, createdAt }) => ({ login: author, at: createdAt }))];

  const since = firstSign(installedAt(labels), posts);
  const ownNames = new Set(definitions.own.map(({ name }) => name));
  const mayBeOurs = (issue: Issue): boolean =>
    linksOf(issue).length > 0 ||
    issue.labels.some(
      (name) => ownNames.has(name) || (issue.updatedAt >= since && isKeptUpToDate(taxonomy, name)),
    );
  const events = await source.readEvents(
    issues.flatMap((each) => (!each.isPull && mayBeOurs(each) ? each.ref : [])),
  );
  const changes = [...events.values()].flat().filter(({ kind }) => kind !== 'comment');
  for (const { login } of changes)
    if (!accounts.has(login)) accounts.set(login, await source.kindOf(login, false));
  const authorOf = authorshipOf({ accounts, posts, installedAt: installedAt(labels), changes });

  const markers = new Map<number, Marker[]>();
  const deletions = comments.map(({ number, id, body }): Effect => {
    const marker = readMarker(body);
    if (marker) append(markers, number, marker);
    return { kind: 'delete_comment', number, id, marker: marker?.kind };
  });
  const labelPlan = planLabels(
    { taxonomy, definitions, authorOf, reports: new Set(reports.map(({ number }) => number)) },
    issues.map((issue) => ({
      issue,
      events: events.get(issue.ref) ?? [],
      markers: markers.get(issue.number) ?? [],
    })),
  );
  const links = await planLinks(source, config, issues, events, authorOf);
  const { refs, liveClaims, kept: keptRefs } = await readRefs(source, config);
  const { installation } = definitions;
  return {
    stages: [
      [...(await planReports(source, reports)), ...labelPlan.onIssues],
      labelPlan.definitions,
      links.effects,
      installation ? [{ kind: 'delete_label', name: installation.name }] : [],
      [...deletions, ...refs.map(({ name }): Effect => ({ kind: 'delete_ref', name }))],
    ],
    kept: [...labelPlan.kept, ...links.kept, ...imitations, ...keptRefs],
    liveClaims,
    refs,
  };
}

async function readPosts(
  source: TraceSource,
  issues: Issue[],
): Promise<{
  comments: MarkedComment[];
  imitations: Kept[];
  reports: Issue[];
  accounts: Map<string, AccountKind>;
}> {
  const marked = await source.listMarkedComments();
  const markedIssues = issues.filter(({ body, isPull }) => !isPull && isOwnReport(body));
  const accounts = new Map<string, AccountKind>();
  for (const login of unique([
    ...marked.map((each) => each.login),
    ...markedIssues.map(({ author }) => author),
  ]))
    accounts.set(login, await source.kindOf(login, true));
  const kindOf = (login: string): AccountKind => accounts.get(login) ?? 'stranger';
  const comments: MarkedComment[] = [];
  const imitations: Kept[] = [];
  for (const comment of marked) {
    const { id, number, login } = comment;
    const reason = `It has a marker, but nothing else shows that Signalbox wrote it and not ${login}.`;
    if (isOwnComment(comment, kindOf(login))) comments.push(comment);
    else imitations.push({ kind: 'comment', name: `${id} on #${number}`, reason });
  }
  const reports = markedIssues.filter((issue) => isOwnReportIssue(issue, kindOf(issue.author)));
  return { comments, imitations, reports, accounts };
}

/** They are closed and not deleted, since people may have commented there. */
async function planReports(source: TraceSource, reports: Issue[]): Promise<Effect[]> {
  const pinned = await source.listPinned(reports.map(({ number }) => number));
  return reports.flatMap((report): Effect[] => {
    const { number, body } = report;
    const unpin: Effect[] = pinned.includes(number) ? [{ kind: 'unpin', number }] : [];
    if (!isOpen(report)) return unpin;
    return readMarker(body)?.kind === 'dashboard'
      ? [{ kind: 'close_dashboard', number, body: closedDashboardBody('uninstalled') }]
      : [...unpin, { kind: 'close', number, reason: 'not_planned' }];
  });
}

async function planLinks(
  source: TraceSource,
  { mirrorLinks }: Config,
  issues: Issue[],
  events: ReadonlyMap<Ref, SignedEvent[]>,
  authorOf: Authorship,
): Promise<{ effects: Effect[]; kept: Kept[] }> {
  const byRef = new Map(issues.map((issue) => [issue.ref, issue]));
  // Where links are not mirrored, one that a body asks for is still a person's.
  const links = issues
    .flatMap((issue) => ownLinks(issue, events.get(issue.ref) ?? [], authorOf))
    .filter(({ needsProof }) => mirrorLinks || !needsProof);
  const current = (ref: Ref): Issue[] => [byRef.get(ref) ?? []].flat();
  const unproven = new Set(
    links.filter((link) => link.needsProof && !wasDeclared(link, source.home, current)),
  );
  const revisions = await source.readRevisions(
    unique([...unproven].flatMap(({ issue, to }) => [issue.ref, to])).filter(isLocal),
  );
  const former = (ref: Ref): Issue[] =>
    current(ref).flatMap((issue) => (revisions.get(ref) ?? []).map((body) => ({ ...issue, body })));
  const effects: Effect[] = [];
  const kept: Kept[] = [];
  for (const each of links) {
    const { issue, link, to } = each;
    const isOurs = !unproven.has(each) || wasDeclared(each, source.home, former);
    const id = isOurs ? (byRef.get(to)?.id ?? (await source.idOf(to))) : undefined;
    if (id !== undefined && issue.id !== undefined) {
      effects.push({ kind: 'unlink', number: issue.number, link, to, ids: { issue: issue.id, to: id } });
    } else {
      const reason = isOurs
        ? 'The other issue cannot be read.'
        : 'It is from an account that Signalbox shares, and no body asked for it.';
      kept.push({ kind: 'link', name: `${issue.ref} to ${to}`, reason });
    }
  }
  return { effects, kept };
}

/** `claims.ref` can name any ref, so one goes only if it holds what Signalbox writes. */
async function readRefs(source: TraceSource, config: Config): Promise<Omit<Removal, 'stages'>> {
  const found: Omit<Removal, 'stages'> = { refs: [], liveClaims: [], kept: [] };
  const tryRef = async (name: string, read: () => Promise<string | undefined>): Promise<void> => {
    try {
      const commit = await read();
      if (commit) found.refs.push({ name, commit });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      found.kept.push({
        kind: 'ref',
        name,
        reason: 'It holds nothing that this version of Signalbox wrote.',
      });
    }
  };
  for (const ref of unique([config.claims.ref, defaultConfig().claims.ref])) {
    const store = source.ledgerAt(ref);
    await tryRef(store.journal.ref, async () => {
      const { commit, text } = await store.journal.read();
      readJournal(text, commit, store.journal.ref);
      return commit;
    });
    await tryRef(ref, async () => {
      const { commit, ledger } = await fetchLedger(store);
      found.liveClaims.push(...ledger.claims.filter((claim) => isLive(claim, source.now())));
      return commit;
    });
  }
  return found;
}
