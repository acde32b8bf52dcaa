export { checkEvidence, judgeEvidence } from './check.ts';
export type { Judgement } from './check-free.ts';
export type { Level } from './level.ts';
export type { EvidenceFacts, Need } from './policy.ts';
export { type Description, readDescription, readEvidence } from './read.ts';
export { withEvidence } from './replace.ts';
export { runsTests } from './shell.ts';
export { type CommandResult, type Run, writeEvidence } from './write.ts';
