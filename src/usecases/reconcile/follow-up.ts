import type { Situation } from '../../core/reconcile/situation.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { mergeTriggers, type Trigger, trigger } from '../ports/trigger.ts';

/** What a pass could not finish, and when to come back to it. */
export interface FollowUp {
  trigger: Trigger;
  at: number;
}

const READ_LAG_MS = 2000;

/** `inGrace` says when each new issue's grace period ends. */
export function afterGrace({ enforced }: Situation, inGrace: ReadonlyMap<Ref, number>): FollowUp | undefined {
  if (inGrace.size === 0) return undefined;
  const named = [...inGrace.keys()];
  const again = trigger({ named, changed: named, enforced: named.filter((ref) => enforced.has(ref)) });
  return { trigger: again, at: Math.max(...inGrace.values()) };
}

/** An announced comment that no read showed is looked for once more, and no oftener: it may be deleted. */
export function afterLag(
  { histories, now }: Situation,
  { newComments, named, pulls }: Trigger,
  readOnPulls: number[],
): FollowUp | undefined {
  if (newComments.length === 0) return undefined;
  const seen = new Set(readOnPulls);
  for (const { events } of histories.values())
    for (const event of events) if (event.kind === 'comment') seen.add(event.id);
  if (newComments.every((id) => seen.has(id))) return undefined;
  return { trigger: trigger({ named, pulls }), at: now + READ_LAG_MS };
}

/** What only the event knew goes along, so that the issues are decided as they would have been now. */
export function afterPause(
  { changed, enforced }: Situation,
  cause: Trigger,
  postponed: Ref[],
  at: number,
): FollowUp {
  const waiting = new Set(postponed);
  const formerBodies = cause.formerBodies.filter(({ ref }) => waiting.has(ref));
  return {
    trigger: trigger({ postponed, changed: [...changed], enforced: [...enforced], formerBodies }),
    at,
  };
}

/** Whatever is not due by the earliest time is found to be so, and put off again. */
export function earliestOf(followUps: (FollowUp | undefined)[]): FollowUp | undefined {
  const due = followUps.filter((each) => each !== undefined);
  if (due.length === 0) return undefined;
  return {
    trigger: mergeTriggers(due.map((each) => each.trigger)),
    at: Math.min(...due.map(({ at }) => at)),
  };
}
