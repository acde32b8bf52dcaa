import { code, type Phrase, reference, say, withCodeSpans } from '../../lib/markdown/build.ts';
import { DAY_MS, showDay } from '../../lib/text/duration.ts';
import { shorten } from '../../lib/text/words.ts';
import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import type { Attention } from '../backlog/priorities.ts';
import type { Problem } from '../backlog/problems.ts';
import { briefProblems } from '../backlog/wording/phrases.ts';
import type { Note } from '../notes/note.ts';
import { localRef, type Ref } from '../tracker/ref.ts';
import type { ReportFindings, ReviewStep, Stray } from './findings.ts';
import type { Concern, ConcernGroup } from './report.ts';

/** Cycles and agents' blockers have sections of their own, and an issue that needs investigation is work. */
const PROBLEM_GROUPS: Record<Problem['kind'], string | undefined> = {
  stuck_blocker: 'dropped_blockers',
  holds_up: 'dropped_blockers',
  unclear_text: 'relationships',
  supersedes_loop: 'relationships',
  superseded: 'relationships',
  suggestion: 'relationships',
  dead_reference: 'relationships',
  self_reference: 'relationships',
  stale_blocked: 'relationships',
  ready_to_close: 'ready_to_close',
  on_hold: 'on_hold',
  doubled_label: 'missing_labels',
  unknown_label: 'missing_labels',
  missing_label: 'missing_labels',
  cycle: undefined,
  parked: undefined,
  needs_investigation: undefined,
};

/** What stops work comes first, and tidying last. */
export function findConcerns(
  backlog: Backlog,
  attention: readonly Attention[],
  findings: ReportFindings,
  now: number,
  staleDays: number,
): ConcernGroup[] {
  const about = (ref: Ref, detail: Phrase): Concern[] => {
    const issue = backlog.issue(ref);
    return issue?.state === 'open' ? [{ ref, subject: issue.title, detail }] : [];
  };
  const isParked = (ref: Ref): boolean => {
    const issue = backlog.issue(ref);
    return !!issue && !!backlog.parkedBy(issue);
  };
  const group = (kind: string, heading: string, concerns: Concern[]): ConcernGroup => ({
    kind,
    heading,
    concerns,
  });
  const problems = (kind: string, heading: string): ConcernGroup =>
    group(
      kind,
      heading,
      attention.flatMap(({ issue, problems: all }) => {
        const found = all.filter((problem) => PROBLEM_GROUPS[problem.kind] === kind);
        return found.length > 0 ? about(issue.ref, briefProblems(found)) : [];
      }),
    );

  return [
    problems('dropped_blockers', 'Dropped blockers'),
    group(
      'agent_blockers',
      'Blockers that agents report',
      [...(backlog.snapshot.handoffs ?? [])].flatMap(([ref, { stuck }]) =>
        stuck
          ? about(
              ref,
              say`${code(stuck.agent)} says: ${withCodeSpans(stuck.blockers[0] ?? '')}${stuck.total > 1 ? say` (and ${stuck.total - 1} more)` : ''}${isParked(ref) ? ' — it waits for a person.' : ''}`,
            )
          : [],
      ),
    ),
    group(
      'stuck_reviews',
      'Stuck in review',
      findings.stuckPulls.map(({ pull, step }) => ({
        ref: localRef(pull.number),
        subject: pull.title,
        detail: reviewState(step),
      })),
    ),
    group(
      'expired_leases',
      'Expired leases',
      findings.expiredLeases.flatMap(({ ref, agent, at }) =>
        about(ref, say`The lease of ${code(agent)} expired on ${showDay(at)}, and nobody has taken over.`),
      ),
    ),
    group(
      'merged_but_open',
      'Merged, but still open',
      findings.mergedButOpen.flatMap(({ ref, pull }) =>
        about(ref, say`${reference(localRef(pull.number))} is merged into ${code(pull.baseBranch)}.`),
      ),
    ),
    group(
      'contradictions',
      'Notes that contradict',
      findings.contradictions.flatMap(({ note, other }) =>
        typeof other === 'string'
          ? about(other, say`The note ${titled(note)} contradicts it.`)
          : {
              ref: undefined,
              subject: note.path,
              detail: say`${titled(note)} contradicts ${titled(other)}. Supersede one, or remove the link.`,
            },
      ),
    ),
    problems('ready_to_close', 'Ready to close'),
    problems('relationships', 'Relationships to put right'),
    problems('on_hold', 'On hold'),
    problems('missing_labels', 'Missing or wrong labels'),
    group(
      'stale_issues',
      'Stale issues',
      staleIssues(backlog, now, staleDays).flatMap(({ ref, updatedAt }) =>
        about(ref, say`Unchanged since ${showDay(updatedAt)}.`),
      ),
    ),
    group(
      'broken_notes',
      'Notes to put right',
      findings.noteProblems.map(({ path, message }) => ({
        ref: undefined,
        subject: path,
        detail: say`${message}`,
      })),
    ),
    group('stray_specs', 'Specs with no issue', findings.straySpecs.map(strayConcern)),
    group('stray_branches', 'Branches with no issue', findings.strayBranches.map(strayConcern)),
  ].filter(({ concerns }) => concerns.length > 0);
}

/** Oldest first. An issue that waits on other work, or holds children, has a reason to lie still. */
function staleIssues(backlog: Backlog, now: number, staleDays: number): Issue[] {
  const { taxonomy, snapshot } = backlog;
  const limit = now - staleDays * DAY_MS;
  return backlog.open
    .filter(
      (issue) =>
        issue.updatedAt > 0 &&
        issue.updatedAt < limit &&
        backlog.waitsOn(issue.ref).length === 0 &&
        !snapshot.leases.get(issue.ref)?.isLive &&
        !backlog.isSetAside(issue) &&
        !taxonomy.isExempt(issue.labels),
    )
    .sort((a, b) => a.updatedAt - b.updatedAt);
}

function titled({ id, title }: Note): Phrase {
  return say`“${shorten(title, 80)}” (${code(shorten(id, 40))})`;
}

function strayConcern({ name, ref }: Stray): Concern {
  const detail = ref ? say`There is no issue ${code(ref)}.` : say`Its name has no issue number.`;
  return { ref: undefined, subject: name, detail };
}

const REVIEW_STATES: Record<ReviewStep['kind'], string> = {
  ready: 'It has waited for a review since',
  approved: 'It is not merged, though it was approved on',
  changes_requested: 'Nobody has reviewed it since changes were requested on',
  commented: 'Nobody has reviewed it since the comments of',
};

export function reviewState({ kind, at }: ReviewStep): Phrase {
  return say`${REVIEW_STATES[kind]} ${showDay(at)}.`;
}
