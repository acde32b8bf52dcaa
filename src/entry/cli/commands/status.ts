import { GitCode } from '../../../adapters/git/code.ts';
import { fetchBase, listWorktrees } from '../../../adapters/git/worktrees/index.ts';
import { type LocalSession, openAgentSession, type SessionFlags } from '../../../adapters/session/session.ts';
import { type Claim, isLive } from '../../../core/claims/claim.ts';
import { changedIn, type HandoffSummary, summariseHandoffs } from '../../../core/handoff/handoffs.ts';
import { changedValue, howToCatchUp } from '../../../core/handoff/wording.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import { globCovers } from '../../../lib/globs/globs.ts';
import { plain } from '../../../lib/markdown/build.ts';
import { showDuration } from '../../../lib/text/duration.ts';
import { table } from '../../../lib/text/table.ts';
import { oneLine } from '../../../lib/text/words.ts';
import { journalAt } from '../../../usecases/claims/journal.ts';
import { fetchLedger } from '../../../usecases/claims/ledger.ts';
import { styleOf } from '../io/style.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { claimJson } from './claim.ts';

interface Row {
  claim: Claim;
  isLive: boolean;
  worktree: string | undefined;
  /** Locked files that the base has changed since the claim. Undefined where that cannot be told. */
  drift: string[] | undefined;
  handoff: HandoffSummary | undefined;
}

export async function status(
  terminal: Terminal,
  flags: SessionFlags & { json?: boolean },
): Promise<ExitCode> {
  const session = await openAgentSession(terminal, flags);
  const { ledger, journalCommit } = await fetchLedger(session.ledger);
  const { claims } = ledger;
  const handoffs = summariseHandoffs(await journalAt(session.ledger, journalCommit));
  const names = new TrailNames(session.config.trail);
  const worktrees = (session.folders ? await listWorktrees(terminal) : []).map(
    ({ path, branch, env, isMain, record }) => ({
      path,
      branch,
      number:
        record?.issue && record.issue.branch === branch
          ? record.issue.number
          : names.likelyIssueOf(branch, claims),
      main: isMain,
      env,
    }),
  );
  const driftOf = await driftFinder(terminal, session, claims);
  const rows: Row[] = [];
  for (const claim of claims) {
    const worktree = worktrees.find(({ number }) => number === claim.number)?.path;
    rows.push({
      claim,
      isLive: isLive(claim, session.now()),
      worktree,
      drift: await driftOf(claim),
      handoff: handoffs.get(`#${claim.number}`),
    });
  }

  if (flags.json) {
    const entries = rows.map((row) => ({
      ...claimJson(row.claim),
      expired: !row.isLive,
      worktree: row.worktree,
      changed_on_base: row.drift ?? null,
      changed_state: changedIn(row.handoff).map(({ key, readVersion, version, agent }) => ({
        key,
        read_version: readVersion,
        version,
        agent,
      })),
      blockers: row.handoff?.stuck?.blockers ?? [],
    }));
    terminal.printJson({ claims: entries, worktrees });
    return EXIT.done;
  }
  const idle = worktrees.filter(({ path, main }) => !main && !rows.some(({ worktree }) => worktree === path));
  terminal.print([
    ...(rows.length > 0
      ? rows.flatMap((row) => rowLines(terminal, row, session.now()))
      : ['No issue is claimed.']),
    ...(idle.length > 0
      ? [
          '',
          'Worktrees with no claim:',
          ...table(
            idle.map(({ path, branch }) => [path, branch ?? '']),
            [{}, {}],
          ),
        ]
      : []),
  ]);
  return EXIT.done;
}

async function driftFinder(
  terminal: Terminal,
  session: LocalSession,
  claims: Claim[],
): Promise<(claim: Claim) => Promise<string[] | undefined>> {
  const { folders, remote, config } = session;
  const isNeeded = folders && claims.some(({ files, base }) => base && files.length > 0);
  const tip = isNeeded ? (await fetchBase(terminal, remote, config)).commit : undefined;
  return async ({ base, files }) => {
    if (files.length === 0) return [];
    const paths =
      folders &&
      base &&
      tip &&
      (await new GitCode({ ...terminal, cwd: folders.root }).changedPaths(base, tip));
    return paths ? paths.filter((path) => files.some((glob) => globCovers(glob, path))) : undefined;
  };
}

function rowLines(
  terminal: Terminal,
  { claim, isLive: live, worktree, drift, handoff }: Row,
  now: number,
): string[] {
  const { bold, red, yellow, dim } = styleOf(terminal);
  const lease = live
    ? `${showDuration(claim.expiresAt - now)} left`
    : red(`expired ${showDuration(now - claim.expiresAt)} ago`);
  const details = [
    ['branch', claim.branch],
    ['worktree', worktree],
    ['locks', claim.files.join(', ')],
    ...(handoff?.stuck?.blockers ?? []).map((text) => ['blocker', text]),
  ].flatMap(([name = '', value]) => (value ? `  ${dim(name.padEnd(8))}  ${oneLine(value)}` : []));
  const shown = drift?.slice(0, 10).map(oneLine).join(', ');
  const more = drift && drift.length > 10 ? ` and ${drift.length - 10} more` : '';
  return [
    `${bold(`#${claim.number}`)}  ${oneLine(claim.agent)}  ${lease}`,
    ...details,
    ...(shown ? [yellow(`  Changed on the base since the claim: ${shown}${more}`)] : []),
    ...changedIn(handoff).map((each) =>
      yellow(`  ${plain(changedValue(each))} ${plain(howToCatchUp(each))}`),
    ),
  ];
}
