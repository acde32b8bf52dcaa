export { checkEvidence, type EvidenceFacts } from './check.ts';
export type { Level } from './level.ts';
export { type Evidence, readEvidence } from './read.ts';
export { withEvidence } from './replace.ts';
export { type CommandResult, type Run, writeEvidence } from './write.ts';
