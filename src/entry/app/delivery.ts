import * as z from 'zod';
import { stateChangeIn, triggerOf } from '../../adapters/github/events.ts';
import { describedRepository, type Scope, type Target, targetOf } from '../../adapters/queue/target.ts';
import { type Work, workOn } from '../../adapters/queue/work.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import { InputError } from '../../lib/errors.ts';
import { trigger } from '../../usecases/ports/trigger.ts';

/** A webhook whose signature holds. */
export interface Delivery {
  id: string;
  name: string;
  /** It stands for the payload, which it is a hash of. */
  signature: string;
  payload: unknown;
}

/** What a delivery means for the App. */
export interface DeliveryMeaning {
  work?: Work;
  /** Repositories that have come within reach. */
  added: Target[];
  gone: Scope[];
  /** Closed or reopened, which other repositories may be waiting for. */
  changed?: Ref | undefined;
}

const envelope = z.object({
  action: z.string().optional(),
  installation: z.object({ id: z.number() }).nullish(),
  sender: z.object({ login: z.string() }).nullish(),
  repository: describedRepository.nullish(),
  repositories: z.array(describedRepository).nullish(),
  repositories_added: z.array(describedRepository).default([]),
  repositories_removed: z.array(z.object({ id: z.number() })).default([]),
});

const NOTHING: DeliveryMeaning = { added: [], gone: [] };

export function meaningOf({ id, name, payload }: Delivery, ownLogin: string | undefined): DeliveryMeaning {
  const parsed = envelope.safeParse(payload);
  if (!parsed.success) throw new InputError('The event is not one that GitHub sends.');
  const { action, installation, sender, repository, repositories, repositories_added, repositories_removed } =
    parsed.data;
  if (!installation) return NOTHING;
  const installationId = installation.id;

  if (name === 'installation') {
    if (action === 'deleted' || action === 'suspend') return { added: [], gone: [{ installationId }] };
    return { added: (repositories ?? []).map((each) => targetOf(installationId, each)), gone: [] };
  }
  if (name === 'installation_repositories') {
    return {
      added: repositories_added.map((each) => targetOf(installationId, each)),
      gone: repositories_removed.map((each) => ({ installationId, repositoryId: each.id })),
    };
  }
  if (!repository) return NOTHING;
  if (name === 'repository' && (action === 'deleted' || action === 'archived'))
    return { added: [], gone: [{ installationId, repositoryId: repository.id }] };

  const meaning = { ...NOTHING, changed: stateChangeIn(payload) };
  // The pass that made a change has already followed it through.
  const cause = sender && sender.login === ownLogin ? undefined : triggerOf(name, payload);
  if (!cause) return meaning;
  const urgency = cause.newComments.length + cause.reruns.length > 0 ? 'command' : 'event';
  // A push is a sweep if it touches the configuration, or does not say what it touched.
  const isForOwner =
    repository.full_name.toLowerCase().endsWith('/.github') &&
    (name === 'push' || name === 'repository') &&
    cause.isSweep;
  const target = targetOf(installationId, repository);
  return { ...meaning, work: workOn(target, cause, urgency, { isForOwner, deliveries: [id] }) };
}

/** The same work with nothing named, which costs only conditional requests. */
export function asRepeat(work: Work): Work {
  return { ...work, cause: trigger({}), isForOwner: false };
}
