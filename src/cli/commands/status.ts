import { createColors } from 'picocolors';
import { type Claim, isLive } from '../../agents/claim.ts';
import { globCovers } from '../../agents/globs.ts';
import { GitCode } from '../../git/code.ts';
import { fetchBase, listWorktrees } from '../../git/worktrees/index.ts';
import { changedIn, type HandoffSummary, summariseHandoffs } from '../../journal/handoffs.ts';
import { plain } from '../../markdown/build.ts';
import { changedValue, howToCatchUp } from '../../messages/handoff.ts';
import { showDuration } from '../../text/duration.ts';
import { oneLine } from '../../text/words.ts';
import { TrailNames } from '../../trail/names.ts';
import { journalAt } from '../../workflows/journal.ts';
import { fetchLedger } from '../../workflows/ledger.ts';
import { type DeskFlags, type LocalDesk, openDesk } from '../desk.ts';
import { table } from '../table.ts';
import { EXIT, type ExitCode, print, printJson, type Terminal, wantsColor } from '../terminal.ts';
import { claimJson } from './claim.ts';

interface Row {
  claim: Claim;
  isLive: boolean;
  worktree: string | undefined;
  /** Locked files that the base has changed since the claim. Undefined where that cannot be told. */
  drift: string[] | undefined;
  handoff: HandoffSummary | undefined;
}

export async function status(terminal: Terminal, flags: DeskFlags & { json?: boolean }): Promise<ExitCode> {
  const desk = await openDesk(terminal, flags);
  const { ledger, journalCommit } = await fetchLedger(desk.ledger);
  const { claims } = ledger;
  const handoffs = summariseHandoffs(await journalAt(desk.ledger, journalCommit));
  const names = new TrailNames(desk.config.trail);
  const worktrees = (desk.folders ? await listWorktrees(terminal) : []).map(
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
  const driftOf = await driftFinder(terminal, desk, claims);
  const rows: Row[] = [];
  for (const claim of claims) {
    const worktree = worktrees.find(({ number }) => number === claim.number)?.path;
    rows.push({
      claim,
      isLive: isLive(claim, desk.now()),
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
    printJson(terminal.stdout, { claims: entries, worktrees });
    return EXIT.done;
  }
  const idle = worktrees.filter(({ path, main }) => !main && !rows.some(({ worktree }) => worktree === path));
  print(terminal.stdout, [
    ...(rows.length > 0
      ? rows.flatMap((row) => rowLines(terminal, row, desk.now()))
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
  desk: LocalDesk,
  claims: Claim[],
): Promise<(claim: Claim) => Promise<string[] | undefined>> {
  const { folders, remote, config } = desk;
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
  const { bold, red, yellow, dim } = createColors(wantsColor(terminal));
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
