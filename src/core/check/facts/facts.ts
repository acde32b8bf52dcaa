import type { ConfigProblem } from '../../../lib/settings/config-error.ts';
import type { Source } from '../../../lib/source/types.ts';
import type { Backlog } from '../../backlog/backlog.ts';
import type { Home, Ref } from '../../tracker/ref.ts';
import type { TrailNames } from '../../trail/names.ts';
import type { Change, Commit, Delta, FileContent, SourceFiles } from '../changes/change.ts';
import type { Description } from '../evidence/index.ts';
import type { MustHaves } from '../must-haves/index.ts';
import type { Ci } from './ci.ts';
import type { Kind } from './kind.ts';
import type { CheckConfig } from './settings.ts';

/** What a rule can list under `needs`. usecases/check/read-facts.ts reads each. The first ones cost no request. */
export interface Facts {
  /** Its title, description, branch and author. */
  pull: Proposal;
  /** The files that it touches, each with the lines added and removed. */
  changes: Change[];
  /** Oldest first. */
  commits: Commit[];
  /** The changes and the commits together, with how many of each GitHub left out. */
  delta: Delta;
  config: CheckConfig;
  home: Home;
  /** How this repository names specs and branches. */
  names: TrailNames;
  /** Undefined with git alone, and before the commit is pushed. */
  ci: Ci | undefined;
  /** What the description says about testing. */
  evidence: Description;
  kind: Kind;
  /** This repository's issues that its description, title or commits close. */
  closes: Ref[];
  /** The issue that its branch is tied to. */
  branchIssue: Ref | undefined;
  /** Those that it closes, and its branch's. */
  issues: Ref[];
  specs: Specs;
  /** The earlier texts of each spec that it edits or deletes. */
  specHistories: SpecHistory[];
  /** Those of its binding specs and its description. */
  mustHaves: MustHaves;
  /** Reads source for all rules, within one time budget. Rules ask for `sources` instead. */
  parser: (path: string, text: string) => Promise<Source>;
  /** What it takes to check them. Undefined unless some are declared, and the work is there to check. */
  mustHaveFiles: SourceFiles | 'too-many' | undefined;
  /** Other open pull requests into the same branch. Undefined with git alone. */
  otherPulls: OtherPulls | undefined;
  /** Signalbox's configuration files that it touches. */
  configFiles: { path: string; problems: ConfigProblem[] }[];
}

/** Facts that depend on a question, which a rule works out from its other facts under `lookUp`. */
export interface Lookups {
  /** The contents at the head. A file that is not there has no entry. */
  files(paths: string[]): ReadonlyMap<string, FileContent>;
  /** The text files at the head, parsed. */
  sources(paths: string[]): ReadonlyMap<string, Source>;
  /** The contents on the base branch. */
  baseFiles(paths: string[]): ReadonlyMap<string, FileContent>;
  /** The paths that the base branch has in these folders. */
  basePaths(folders: string[]): string[];
  /** The names of the base branch's workflow jobs that run tests. */
  testJobs(isWanted: boolean): string[];
  /** The backlog, with these issues in it. Undefined with git alone, or if the question is undefined. */
  backlog(refs: Ref[] | undefined): Backlog | undefined;
  /** Which of the pull request's own files have changed since one of its commits. */
  changedSince(commit: string | undefined): string[] | 'unknown-commit';
  /** Earlier versions of the description, newest first. */
  formerBodies(isWanted: boolean): string[];
}

/** A pull request, or what will become one. */
export interface Proposal {
  /** Absent before it is opened. */
  number?: number;
  /** Absent before it is opened, unless `--title` gives one. */
  title?: string;
  body: string;
  /** False where the body is only the evidence, and the description has yet to be written. */
  hasDescription: boolean;
  branch: string;
  /** The issue that `start` made the branch for, where this is its worktree. */
  startedFor?: number;
  baseBranch?: string;
  author?: string;
  isDraft?: boolean;
  isMerged?: boolean;
}

export interface SpecDocument {
  path: string;
  text: string;
}

export interface Specs {
  /** Those that the change adds or edits, as they are at its head. */
  changed: SpecDocument[];
  /** Those whose must_haves it has to meet. */
  binding: SpecDocument[];
  /** The paths of those that would bind it, and are not text. */
  unreadable: string[];
  /** The path that `--spec` gave, in place of those that the trail leads to. */
  named?: string;
}

export interface SpecHistory {
  path: string;
  /** Where the branch left the base. */
  atFork?: SpecDocument;
  /** On the base now, if it has changed there since. */
  atBase?: SpecDocument;
  /** Its first version, if the pull request brings it. */
  draft?: SpecDocument;
}

export interface OtherPulls {
  compared: { number: number; paths: string[] }[];
  /** GitHub did not list their files. */
  unlisted: Ref[];
  /** How many were read, if there are older ones still. */
  cutAt: number | undefined;
}
