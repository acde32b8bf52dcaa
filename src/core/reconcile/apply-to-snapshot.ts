import type { Issue, Snapshot } from '../backlog/issue.ts';
import type { IssueEffect } from '../effects/effects.ts';
import { localRef, type Ref } from '../tracker/ref.ts';
import { withFields } from './fields.ts';

/** The snapshot as it will be once these effects are applied, so that one pass can follow them through. */
export function applyToSnapshot(snapshot: Snapshot, effects: readonly IssueEffect[], now: number): Snapshot {
  const issues = new Map(snapshot.issues);
  const change = (ref: Ref, update: (issue: Issue) => Partial<Issue>): void => {
    const issue = issues.get(ref);
    if (issue) issues.set(ref, { ...issue, ...update(issue) });
  };
  for (const effect of effects) {
    const ref = localRef(effect.number);
    switch (effect.kind) {
      case 'close':
        change(ref, () => ({ state: effect.reason, closedAt: now }));
        break;
      case 'reopen':
        change(ref, () => ({ state: 'open', closedAt: undefined }));
        break;
      case 'set_field':
        change(ref, (issue) => withFields(issue, [effect]));
        break;
      case 'add_labels':
        change(ref, ({ labels }) => ({ labels: [...labels, ...effect.labels] }));
        break;
      case 'remove_label':
        change(ref, ({ labels }) => ({ labels: labels.filter((label) => label !== effect.label) }));
        break;
      case 'unlink':
        if (effect.link === 'parent') {
          change(ref, ({ native }) => ({ native: { ...native, parent: undefined } }));
          change(effect.to, ({ native }) => ({
            native: { ...native, children: without(native.children, ref) },
          }));
        } else {
          change(ref, ({ native }) => ({
            native: { ...native, blockedBy: without(native.blockedBy, effect.to) },
          }));
          change(effect.to, ({ native }) => ({
            native: { ...native, blockingCount: (native.blockingCount ?? 1) - 1 },
          }));
        }
        break;
    }
  }
  return { ...snapshot, issues };
}

function without(refs: Ref[] | undefined, unwanted: Ref): Ref[] | undefined {
  return refs?.filter((ref) => ref !== unwanted);
}
