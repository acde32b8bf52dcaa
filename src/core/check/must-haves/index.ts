export { checkMustHaves } from './check.ts';
export { filesNeeded, issuesNamed } from './needs.ts';
export { readMustHaves } from './read.ts';
export { MAX_FILES_READ, MAX_READ_ROUNDS } from './shared/limits.ts';
export type { Document, Facts, IssueState, Item, MustHaves } from './shared/types.ts';
export { findWeakening } from './weakening.ts';
