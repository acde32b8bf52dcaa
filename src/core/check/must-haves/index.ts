export { checkMustHaves } from './check.ts';
export { MAX_FILES_READ, MAX_READ_ROUNDS } from './limits.ts';
export { filesNeeded, issuesNamed } from './needs.ts';
export { readMustHaves } from './read.ts';
export type { Document, Facts, IssueState, Item, MustHaves } from './types.ts';
export { findWeakening } from './weakening.ts';
