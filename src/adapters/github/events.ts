import * as z from 'zod';
import { pickConfigFileName } from '../../core/config/file.ts';
import { CHECK_NAME } from '../../core/effects/effects.ts';
import { mayContainCommand } from '../../core/slash-commands/read-commands.ts';
import { readMarker } from '../../core/tracker/marker.ts';
import { localRef, type Ref } from '../../core/tracker/ref.ts';
import type { Pull } from '../../core/trail/pull.ts';
import { InputError } from '../../lib/errors.ts';
import { type Trigger, trigger } from '../../usecases/ports/trigger.ts';
import { STATUS_NAME } from './pulls/verdict-status.ts';

const numbered = z.object({
  number: z.int().positive(),
  repository_url: z.string().optional(),
  pull_request: z.unknown().optional(),
});
const paths = z.array(z.string()).default([]);
const sha = z.string().regex(/^[0-9a-f]{7,64}$/i);
const ranOn = z
  .object({ head_sha: sha, name: z.string().nullish(), conclusion: z.string().nullish() })
  .optional();

const eventPayload = z.object({
  action: z.string().optional(),
  repository: z.object({ full_name: z.string(), default_branch: z.string().optional() }).optional(),
  issue: numbered.optional(),
  pull_request: numbered
    .extend({
      head: z
        .object({ repo: z.object({ full_name: z.string() }).nullish() })
        .optional()
        .catch(undefined),
    })
    .optional(),
  blocked_issue: numbered.optional(),
  blocking_issue: numbered.optional(),
  parent_issue: numbered.optional(),
  sub_issue: numbered.optional(),
  label: z.object({ name: z.string() }).nullish(),
  comment: z.object({ id: z.number().optional(), body: z.string().nullish() }).optional(),
  changes: z
    .object({
      body: z.object({ from: z.string().nullish() }).optional(),
      default_branch: z.unknown().optional(),
    })
    .nullish(),
  ref: z.string().nullish(),
  ref_type: z.string().optional(),
  forced: z.boolean().optional(),
  commits: z
    .array(z.object({ added: paths, modified: paths, removed: paths }))
    .optional()
    .catch(undefined),
  check_run: ranOn,
  check_suite: ranOn,
  workflow_run: ranOn,
  merge_group: z.object({ head_sha: sha, head_ref: z.string() }).optional(),
  sha: sha.optional(),
  state: z.string().optional().catch(undefined),
  context: z.string().optional().catch(undefined),
});

type Payload = z.infer<typeof eventPayload>;

/** The workflow that tells the default branch's workflow of a pull request from a fork or from Dependabot. */
export const RELAY_NAME = 'Signalbox relay';

const JUST_OPENED_MS = 5 * 60_000;
const SWEEP = trigger({ isSweep: true });
const PULL_ACTIONS = [
  'opened',
  'edited',
  'synchronize',
  'closed',
  'reopened',
  'ready_for_review',
  'converted_to_draft',
];

const REPOSITORY_ACTIONS = ['renamed', 'transferred', 'publicized', 'privatized', 'unarchived'];

function readPayload(data: unknown): Payload {
  const parsed = eventPayload.safeParse(data);
  if (parsed.success) return parsed.data;
  throw new InputError(
    `The event is not one that GitHub sends: "${parsed.error.issues[0]?.path.join('.')}" cannot be read.`,
  );
}

/** What an event says to look at again, if anything. */
export function triggerOf(name: string, data: unknown): Trigger | undefined {
  const payload = readPayload(data);
  const { action, issue, pull_request: pull } = payload;
  switch (name) {
    case 'issues':
      return issue && issueTrigger(localRef(issue.number), payload);
    case 'issue_comment':
      return issue && commentTrigger(issue, payload);
    case 'pull_request':
    case 'pull_request_target':
      return pull && PULL_ACTIONS.includes(action ?? '') ? pullTrigger(pull.number, payload) : undefined;
    case 'issue_dependencies':
    case 'sub_issues':
      return trigger({ named: linkEnds(payload) });
    case 'label':
      // Renaming or deleting a label changes issues without touching them.
      return action === 'created' ? undefined : SWEEP;
    case 'repository':
      return REPOSITORY_ACTIONS.includes(action ?? '') || payload.changes?.default_branch ? SWEEP : undefined;
    case 'push':
      return pushTrigger(payload);
    case 'create':
    case 'delete':
      return payload.ref && payload.ref_type === 'branch' ? trigger({ branches: [payload.ref] }) : undefined;
    case 'check_run':
    case 'check_suite':
    case 'workflow_run':
    case 'status':
      return ciTrigger(payload);
    case 'merge_group':
      return mergeGroupTrigger(payload);
    case 'schedule':
    case 'workflow_dispatch':
    case 'repository_dispatch':
      return trigger({ isSweep: true, isScheduled: true });
    default:
      return undefined;
  }
}

/** The issue or pull request whose closing or reopening this is, as other repositories name it. */
export function stateChangeIn(data: unknown): Ref | undefined {
  const { action, repository, issue, pull_request: pull, comment } = readPayload(data);
  const number = comment ? undefined : (issue ?? pull)?.number;
  return repository && number && isStateChange(action)
    ? `${repository.full_name.toLowerCase()}#${number}`
    : undefined;
}

/** The head of the pull request whose event the relay workflow passes on. A fork's run names no number. */
export function relayedHeadIn(data: unknown): string | undefined {
  const { workflow_run: run } = readPayload(data);
  return run?.name === RELAY_NAME ? run.head_sha : undefined;
}

/** What the relayed event itself would have said to look at. */
export function relayedTrigger(head: string, pulls: Pull[]): Trigger {
  const onHead = pulls.filter((pull) => pull.head === head);
  const numbers = onHead.map(({ number }) => number);
  // The relay does not say what happened. Only an opening can be told, and it may be what installs the Action.
  const pushed = onHead.flatMap((pull) =>
    pull.updatedAt - pull.createdAt < JUST_OPENED_MS ? pull.number : [],
  );
  return trigger({ pulls: numbers, pushed, named: numbers.map(localRef) });
}

/** On `pull_request`, GitHub gives a fork's run a token that only reads. */
export function isForkRun(name: string, data: unknown): boolean {
  const { pull_request: pull, repository } = readPayload(data);
  return name === 'pull_request' && !!pull?.head && pull.head.repo?.full_name !== repository?.full_name;
}

function isStateChange(action: string | undefined): boolean {
  return action === 'closed' || action === 'reopened';
}

function formerBodies(ref: Ref, { changes }: Payload): Trigger['formerBodies'] {
  return changes?.body ? [{ ref, body: changes.body.from ?? '' }] : [];
}

function issueTrigger(ref: Ref, payload: Payload): Trigger {
  const { action, label } = payload;
  return trigger({
    // Its links go with it, and no event says so.
    isSweep: action === 'deleted' || action === 'transferred',
    named: [ref],
    changed: action === 'opened' || action === 'edited' || action === 'reopened' ? [ref] : [],
    enforced: action === 'opened' ? [ref] : [],
    labelChanges: label ? [{ ref, label: label.name }] : [],
    formerBodies: formerBodies(ref, payload),
  });
}

function pullTrigger(number: number, payload: Payload): Trigger {
  const ref = localRef(number);
  return trigger({
    pulls: [number],
    pushed: payload.action === 'opened' || payload.action === 'synchronize' ? [number] : [],
    named: isStateChange(payload.action) ? [ref] : [],
    formerBodies: formerBodies(ref, payload),
  });
}

function commentTrigger(
  { number, pull_request: isPull }: z.infer<typeof numbered>,
  { action, comment, changes }: Payload,
): Trigger | undefined {
  const body = comment?.body ?? '';
  // The journal's ref sends no webhook. The agent's edit of the comment is what tells the check to look again.
  const isOutdated = (text: string): boolean => {
    const marker = readMarker(text);
    return marker?.kind === 'standing' && !!marker.outdated;
  };
  if (isOutdated(body) || isOutdated(changes?.body?.from ?? ''))
    return trigger({ named: [localRef(number)] });
  if (!mayContainCommand(body) && !/^\s*duplicate of/i.test(body)) return undefined;
  const newComments = action === 'created' && comment?.id ? [comment.id] : [];
  // Deleting a waiver takes it back.
  if (isPull) return trigger({ pulls: [number], newComments });
  return action === 'deleted' ? undefined : trigger({ named: [localRef(number)], newComments });
}

function linkEnds(payload: Payload): Ref[] {
  const here = `/repos/${payload.repository?.full_name}`.toLowerCase();
  return [payload.blocked_issue, payload.blocking_issue, payload.parent_issue, payload.sub_issue].flatMap(
    (end) => (end && (end.repository_url?.toLowerCase().endsWith(here) ?? true) ? localRef(end.number) : []),
  );
}

function pushTrigger({ ref, repository, commits, forced }: Payload): Trigger | undefined {
  if (!ref?.startsWith('refs/heads/')) return undefined;
  const branch = ref.slice('refs/heads/'.length);
  if (branch !== repository?.default_branch) return trigger({ branches: [branch] });
  const files = commits?.flatMap(({ added, modified, removed }) => [...added, ...modified, ...removed]) ?? [];
  const isConfig =
    pickConfigFileName(files.flatMap((file) => /^\.github\/([^/]+)$/.exec(file)?.[1] ?? [])) !== undefined;
  // A workflow's payload lists no files, and a forced push does not list what it took away.
  return trigger({
    isSweep: isConfig || files.length === 0 || !!forced,
    branches: [branch],
    pushedPaths: files,
  });
}

/** By commit, because GitHub names no pull request for a fork's checks. */
function ciTrigger({
  action,
  check_run: run,
  check_suite: suite,
  workflow_run: workflow,
  sha: commit,
  state,
  context,
}: Payload): Trigger | undefined {
  const head = (run ?? suite ?? workflow)?.head_sha ?? commit;
  if (!head || context === STATUS_NAME) return undefined;
  if (action === 'rerequested') return trigger({ commits: [head], reruns: [head] });
  const hasEnded = commit ? state !== 'pending' : action === 'completed';
  // A suite's end covers its runs, but a failure should not wait for the slowest of them.
  const isWorthALook =
    !run || (run.name !== CHECK_NAME && run.conclusion !== 'success' && run.conclusion !== 'skipped');
  return hasEnded && isWorthALook ? trigger({ commits: [head] }) : undefined;
}

function mergeGroupTrigger({ action, merge_group: group }: Payload): Trigger | undefined {
  const number = Number(/\/pr-(\d+)-[0-9a-f]+$/.exec(group?.head_ref ?? '')?.[1]);
  if (!group || !number || action !== 'checks_requested') return undefined;
  return trigger({ pulls: [number], mergeGroups: [{ commit: group.head_sha, pull: number }] });
}
