import type { Backlog } from '../backlog/backlog.ts';
import { neighbourhood } from '../backlog/graph-view.ts';
import type { Issue } from '../backlog/issue.ts';
import { prioritize } from '../backlog/priorities.ts';
import { type Problem, problemsOf } from '../backlog/problems.ts';
import { Ranking, type Weight } from '../backlog/rank.ts';
import type { Taxonomy } from '../backlog/taxonomy.ts';
import { type CommandName, STATUS } from '../config/config.ts';
import { type Block, code, list, type Phrase, paragraph, reference, say, strong } from '../markdown/build.ts';
import { count } from '../text/words.ts';
import { mermaid } from './mermaid.ts';
import { blockerList, cyclePath, fullProblem, rationale, refList, stateLabel, valueList } from './phrases.ts';

const PHONE_SIZED = { nodes: 20, edges: 60 };
/** The verdict already says these. */
const IN_VERDICT: Problem['kind'][] = ['on_hold', 'ready_to_close', 'needs_investigation'];

export function whyMessage(backlog: Backlog, issue: Issue): Block[] {
  const problems = issue.state === 'open' ? problemsOf(backlog, issue) : [];
  const notes = problems.filter(({ kind }) => !IN_VERDICT.includes(kind)).slice(0, 8);
  return [paragraph(whyVerdict(backlog, issue)), ...(notes.length > 0 ? [list(notes.map(fullProblem))] : [])];
}

export function whyVerdict(backlog: Backlog, issue: Issue): Phrase {
  const { ref } = issue;
  const is = (state: string): Phrase => strong(say`${reference(ref)} is ${state}.`);
  const ranking = new Ranking(backlog);
  const { unblocks } = ranking.weigh(issue);
  const holdsUp = unblocks > 0 ? say` It holds up ${count(unblocks, 'issue')}.` : '';
  switch (backlog.standingOf(issue)) {
    case 'closed': {
      const { state } = issue;
      return is(state === 'not_planned' || state === 'duplicate' ? `closed as ${stateLabel(state)}` : 'done');
    }
    case 'in_cycle':
      return say`${is('in a cycle')} Each waits on the next: ${cyclePath(backlog.cycleThrough(ref) ?? [])}.`;
    case 'blocked': {
      const blockers = backlog.waitingOn(ref);
      const roots = prioritize(backlog).blocked.find((entry) => entry.issue === issue)?.roots ?? [];
      const isDeep = roots.some((root) => !blockers.some((blocker) => blocker.ref === root));
      const first = isDeep ? say` What has to move first: ${refList(roots)}.` : '';
      return say`${is('blocked')} It waits on ${blockerList(blockers)}.${first}${holdsUp}`;
    }
    case 'container':
      return say`${is('a parent')} The work is in its open children: ${refList(backlog.progressOf(ref).open)}.`;
    case 'ready_to_close':
      return say`${is('ready to close')} All its children are closed.${holdsUp}`;
    case 'on_hold':
      return say`${is('on hold')} It is marked blocked with no blocker named, which only a person lifts.${holdsUp}`;
    case 'taken': {
      const status = backlog.hasStatus(issue, STATUS.readyReview) ? 'up for review' : 'in progress';
      const [assignee] = issue.assignees;
      const holding = backlog.snapshot.holdings.get(ref);
      if (holding?.isLive)
        return say`${is('taken')} It is claimed by ${code(holding.claim.agent)}.${holdsUp}`;
      const pull = backlog.pullAtWork(ref);
      if (pull) return say`${is('taken')} Pull request ${reference(pull)} closes it.${holdsUp}`;
      return say`${is('taken')} It is ${assignee ? say`assigned to ${code(assignee)}` : status}.${holdsUp}`;
    }
    case 'ready': {
      const order = ranking.ready();
      const place = order.findIndex((weight) => weight.issue === issue);
      const weight = ranking.weigh(issue);
      const ahead = order[place - 1];
      const after = ahead
        ? say` It follows ${reference(ahead.issue.ref)}, which ${advantage(ahead, weight)}.`
        : '';
      return say`${is(`ready, ${place + 1} of ${order.length}`)} Its place: ${rationale(weight)}.${after}`;
    }
  }
}

function advantage(ahead: Weight, behind: Weight): string {
  if (ahead.inheritedPriority !== behind.inheritedPriority) return 'has a higher priority';
  if (ahead.isTopThroughEpic !== behind.isTopThroughEpic)
    return `is ${ahead.inheritedPriority} work or holds some up`;
  if (ahead.days !== behind.days) return 'takes less effort';
  return ahead.unblocks !== behind.unblocks ? 'unblocks more' : 'is older';
}

export function graphMessage(backlog: Backlog, issue: Issue): Block[] {
  const view = neighbourhood(backlog, issue.ref, 2);
  if (view.edges.length === 0) return [paragraph(say`${reference(issue.ref)} has no relationships.`)];
  const { source, nodesLeftOut } = mermaid(view, PHONE_SIZED);
  const rest = nodesLeftOut > 0 ? say` Left out: ${count(nodesLeftOut, 'issue')}.` : '';
  return [
    { type: 'code', lang: 'mermaid', value: source },
    paragraph(say`A solid arrow runs from a blocker to what waits on it.${rest}`),
  ];
}

export function mistypedHint({ typed, meant }: { typed: string; meant: string }): Phrase {
  return say`There is no ${code(`/${typed}`)}. Did you mean ${code(`/${meant}`)}?`;
}

export function helpMessage(taxonomy: Taxonomy): Block[] {
  const values = (name: string): Phrase => valueList(taxonomy.category(name));
  const lines: [CommandName, string, Phrase][] = [
    ['prioritize', ' [component:NAME] [N]', say`what to work on next`],
    ['plan', ' [N]', say`a schedule for N agents`],
    ['why', '', say`why this issue stands where it does`],
    ['graph', '', say`a diagram of the issues around this one`],
    ['claim', ' [as NAME] [for 2h] [GLOB…]', say`take this issue and lock its files`],
    ['release', ' [as NAME]', say`give it back`],
    ['branch', '', say`create this issue's branch`],
    ['recheck', '', say`run a pull request's check again`],
    ['waive', ' RULE REASON', say`let a pull request pass one rule, until its next push`],
    ['priority', ' VALUE', values('priority')],
    ['effort', ' VALUE', values('effort')],
    ['status', ' VALUE', values('status')],
    ['component', ' VALUE…', say`${values('component')}; ${code('-VALUE')} removes one`],
  ];
  const enabled = lines.filter(([name]) => !taxonomy.config.disabledCommands.includes(name));
  return [
    list(enabled.map(([name, usage, text]) => say`${code(`/${name}${usage}`)}: ${text}`)),
    paragraph(
      say`Commands that change something take triage rights. To link issues, write ${code('Depends on #12')}, ${code('Blocks #12')}, ${code('Part of #12')} or ${code('Supersedes #12')} in the issue's body.`,
    ),
  ];
}
