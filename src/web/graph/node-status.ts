import { stateOf } from '../../core/backlog/blockers.ts';
import { type Issue, isHomeIssue, isOpen } from '../../core/backlog/issue.ts';
import { cyclePath, rationale, stateLabel, waitChain } from '../../core/backlog/wording/phrases.ts';
import { whyNotReady } from '../../core/backlog/wording/why.ts';
import type { ActiveWork, Report } from '../../core/report/report.ts';
import { isLocal, type Ref } from '../../core/tracker/ref.ts';
import { type Phrase, plain, say } from '../../lib/markdown/build.ts';
import { oneLine } from '../../lib/text/words.ts';
import type { PageNode, Tone } from './data.ts';

export type NodeStatus = Pick<PageNode, 'tone' | 'state' | 'why'>;

function status(tone: Tone, state: string, why: Phrase): NodeStatus {
  return { tone, state, why: plain(why) };
}

export function holdersOf({ holders, isClaim }: ActiveWork): string {
  if (holders.length === 0) return 'Nobody is named';
  return `${isClaim ? 'Claimed by' : 'Assigned to'} ${oneLine(holders.join(', '))}`;
}

/** Says where any issue stands from what the report has worked out, where `/why` ranks the backlog anew. */
export function nodeStatuses({ backlog, priorities, underWay }: Report): (ref: Ref) => NodeStatus {
  const ranks = new Map(priorities.ready.map((weight, index) => [weight.issue, { weight, index }]));
  const roots = new Map(priorities.blocked.map((entry) => [entry.issue, entry.roots]));
  const active = new Map(underWay.map((work) => [work.issue.ref, work]));

  const ofOpenIssue = (issue: Issue): NodeStatus => {
    const { ref } = issue;
    const readiness = backlog.readinessOf(issue);
    switch (readiness) {
      case 'in_cycle':
        return status(
          'stuck',
          'in a cycle',
          say`Each waits on the next: ${cyclePath(backlog.cycleThrough(ref) ?? [])}.`,
        );
      case 'blocked': {
        const blockers = backlog.waitingOn(ref);
        const why = say`It waits on ${waitChain(blockers, roots.get(issue) ?? [])}.`;
        return blockers.every(({ state }) => state === 'open')
          ? status('waiting', 'waiting', why)
          : status('stuck', 'stuck', say`${why} A person has to decide.`);
      }
      case 'container': {
        const { done, open } = backlog.progressOf(ref);
        return status(
          'epic',
          'epic',
          say`The work is in its children: ${done.length} done, ${open.length} open.`,
        );
      }
      case 'ready_to_close':
        return status('epic', 'to close', say`All its children are closed.`);
      case 'on_hold':
        return status(
          'stuck',
          'on hold',
          say`It is marked blocked with no blocker named, which only a person lifts.`,
        );
      case 'parked':
        return status('stuck', 'parked', whyNotReady(backlog, issue));
      case 'taken': {
        const work = active.get(ref);
        return status(
          'moving',
          work?.isInReview ? 'in review' : 'under way',
          say`${work ? holdersOf(work) : 'It is taken'}.`,
        );
      }
      case 'ready': {
        const rank = ranks.get(issue);
        const why =
          rank && say`Number ${rank.index + 1} of ${ranks.size} to start: ${rationale(rank.weight)}.`;
        return status('ready', 'ready', why ?? say`Nothing stands in its way.`);
      }
      default:
        return status(readiness === 'epic' ? 'epic' : 'outside', readiness, whyNotReady(backlog, issue));
    }
  };

  return (ref) => {
    const issue = backlog.issue(ref);
    if (issue && isOpen(issue) && isHomeIssue(issue)) return ofOpenIssue(issue);
    const state = stateOf(backlog.snapshot, ref);
    if (state !== 'open')
      return status('stuck', stateLabel(state), say`What waits on it needs a person to decide.`);
    return isLocal(ref)
      ? status('outside', 'pull request', say`It is open, and counts as done once it is merged.`)
      : status('outside', 'elsewhere', say`It is open in another repository.`);
  };
}
