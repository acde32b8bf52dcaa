import { type Claim, readClaims } from './claims.ts';
import { type Entry, readEntries } from './entries.ts';
import { type Field, splitFields } from './fields.ts';
import { type Level, readLevel } from './level.ts';
import { type Line, readLines } from './lines.ts';
import { readRealService } from './real-service.ts';
import { findSections } from './section.ts';
import { readStamp, type Stamp } from './stamp.ts';

/** What the Validation Evidence section holds. */
export interface SectionEvidence {
  level: Level | undefined;
  commands: Entry[];
  /** What the author wrote, or '' if it is nothing real. */
  realService: string;
  stamp: Stamp | undefined;
  /** What is said in the section apart from any command. */
  notes: string[];
}

/** A description as both policies see it. */
export interface Description {
  /** What it says about testing, wherever that stands. */
  claims: Claim[];
  /** Those of its Validation Evidence section, and none if it has no such section. */
  fields: Field[];
  section: SectionEvidence;
}

function fieldsIn(lines: Line[]): Field[] {
  return findSections(lines).flatMap((section) => splitFields(section.lines));
}

export function readFields(body: string): Field[] {
  return fieldsIn(readLines(body));
}

export function realServiceLines(fields: Field[]): Line[] {
  return fields.filter((field) => field.name === 'realService').flatMap((field) => field.lines);
}

function evidenceIn(fields: Field[]): SectionEvidence {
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

export function readDescription(body: string): Description {
  const lines = readLines(body);
  const fields = fieldsIn(lines);
  return { claims: readClaims(lines), fields, section: evidenceIn(fields) };
}

export function readEvidence(body: string): SectionEvidence | undefined {
  const fields = readFields(body);
  return fields.length > 0 ? evidenceIn(fields) : undefined;
}

/** The Real-Service Evidence, without the templates' examples. */
export function ownAccount({ fields }: Description, templates: Description[]): Line[] {
  const examples = new Set(
    templates.flatMap((each) => realServiceLines(each.fields)).map(({ text }) => text),
  );
  return realServiceLines(fields).filter(({ text }) => !examples.has(text));
}
