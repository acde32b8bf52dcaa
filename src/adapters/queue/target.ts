import * as z from 'zod';

/** One repository, as a webhook or a listing described it. Only its id lasts. */
export interface Target {
  repositoryId: number;
  installationId: number;
  repo: string;
  isPrivate: boolean;
  /** An installation's events leave it out. */
  defaultBranch?: string | undefined;
  /** Of two descriptions, the later counts. */
  seenAt: number;
}

/** One repository of an installation, or all of them. */
export interface Scope {
  installationId: number;
  repositoryId?: number | undefined;
}

export const describedRepository = z.object({
  id: z.number(),
  full_name: z.string().regex(/^[\w.-]+\/[\w.-]+$/),
  private: z.boolean().default(false),
  default_branch: z.string().optional(),
  archived: z.boolean().default(false),
  has_issues: z.boolean().default(true),
});

export type DescribedRepository = z.infer<typeof describedRepository>;

export function targetOf(installationId: number, repository: DescribedRepository): Target {
  return {
    repositoryId: repository.id,
    installationId,
    repo: repository.full_name,
    isPrivate: repository.private,
    defaultBranch: repository.default_branch,
    seenAt: Date.now(),
  };
}

export function isWithin(target: Target, { installationId, repositoryId }: Scope): boolean {
  return (
    target.installationId === installationId && (repositoryId ?? target.repositoryId) === target.repositoryId
  );
}

/** Whether what was read under one description still holds under the other. */
export function agrees(known: Target, told: Target): boolean {
  return (
    isWithin(told, known) &&
    known.repo === told.repo &&
    known.isPrivate === told.isPrivate &&
    known.defaultBranch === (told.defaultBranch ?? known.defaultBranch)
  );
}
