import { type Entry, readEntries } from './entries.ts';
import { type Field, splitFields } from './fields.ts';
import { type Level, readLevel } from './level.ts';
import { type Line, readLines } from './lines.ts';
import { readRealService } from './real-service.ts';
import { findSections } from './section.ts';
import { readStamp, type Stamp } from './stamp.ts';

export interface Evidence {
  level: Level | undefined;
  commands: Entry[];
  /** What the author wrote, or '' if it is nothing real. */
  realService: string;
  stamp: Stamp | undefined;
  /** What is said in the section apart from any command. */
  notes: string[];
}

export function readFields(body: string): Field[] {
  return findSections(readLines(body)).flatMap((section) => splitFields(section.lines));
}

export function realServiceLines(fields: Field[]): Line[] {
  return fields.filter((field) => field.name === 'realService').flatMap((field) => field.lines);
}

export function evidenceIn(fields: Field[]): Evidence {
  const { entries, loose } = readEntries(fields);
  return {
    level: readLevel(fields),
    commands: entries,
    realService: readRealService(realServiceLines(fields)),
    // Under Real-Service Evidence, a commit is what was deployed.
    stamp: readStamp(fields.filter((field) => field.name !== 'realService').flatMap((field) => field.lines)),
    notes: loose,
  };
}

export function readEvidence(body: string): Evidence | undefined {
  const fields = readFields(body);
  return fields.length > 0 ? evidenceIn(fields) : undefined;
}
