import type { Backlog } from '../../core/backlog/backlog.ts';
import type { Delta } from '../../core/check/changes/change.ts';
import type { RuleId } from '../../core/check/settings.ts';
import type { Waiver } from '../../core/check/verdict.ts';
import type { Config } from '../../core/config/config.ts';
import type { Home, Ref } from '../../core/tracker/ref.ts';
import type { CodeSource, CommitChecks, PullSource } from '../ports/ports.ts';
import type { SpecDocument } from './spec-documents.ts';

/** A pull request, or what will become one. */
export interface Proposal {
  number?: number;
  title?: string;
  body: string;
  /** False where the body is only the evidence, and the description has yet to be written. */
  hasDescription: boolean;
  branch: string;
  /** The issue that `start` made the branch for, where this is its worktree. */
  startedFor?: number;
  baseBranch?: string;
  author?: string;
  isMerged?: boolean;
}

/** What only GitHub knows. */
export interface RemoteFacts {
  backlogWith(refs: Ref[]): Promise<Backlog>;
  pulls: PullSource;
  /** Earlier versions of the description, newest first. */
  formerBodies?(): Promise<string[]>;
  ci: CommitChecks | undefined;
  waivers: Waiver[];
}

export interface CheckInput {
  code: CodeSource;
  config: Config;
  home: Home;
  proposal: Proposal;
  delta: Delta;
  /** The base branch as it is now. Undefined for the default branch on GitHub. */
  baseTip: string | undefined;
  /** Where a spec is looked for next, when the base is another branch. */
  defaultTip: string | undefined;
  remote: RemoteFacts | undefined;
  /** In place of the specs that the trail leads to. */
  spec?: SpecDocument;
  only?: readonly RuleId[];
}
