import { parseMarkdown } from '../../../lib/markdown/parse.ts';
import { type Home, localRef, type Ref, refNumber } from '../../tracker/ref.ts';
import { readBlocks } from './blocks.ts';
import { Findings } from './findings.ts';
import type { Declaration } from './syntax/types.ts';

const MAX_WORDING_LENGTH = 400;
const MAX_WORDINGS = 2000;
const PLAIN_REFERENCE = /(?<=^|[ \n])#[1-9]\d{0,8}(?=\.?(?:$|[ \n])|,)/g;
const SLOT = '\0';
/** Another number could be anything, and "replaces #333333 with" is a colour by its digits. */
const TURNS_ON_DIGITS = /\d|with/i;
/** Stand-ins this far apart make no range, so a wording that has one is reported and not kept. */
const SPACING = 1000;
const ANYWHERE: Home = { repo: undefined, host: 'github.com' };

/** What each wording declares about its stand-ins, or null where the numbers themselves matter. */
const readings = new Map<string, Declaration[] | null>();

/**
 * A team writes "Depends on #1, #2" the same way on every issue, so each wording is parsed once, whatever
 * its numbers. False when the passage has to be read in full.
 */
export function readStockWording(passage: string, findings: Findings): boolean {
  if (passage.length > MAX_WORDING_LENGTH || passage.includes(SLOT)) return false;
  const refs: Ref[] = [];
  const wording = passage.replace(PLAIN_REFERENCE, (ref) => {
    refs.push(localRef(Number(ref.slice(1))));
    return SLOT;
  });
  if (TURNS_ON_DIGITS.test(wording)) return false;
  let reading = readings.get(wording);
  if (reading === undefined) {
    if (readings.size >= MAX_WORDINGS) readings.clear();
    reading = readWithStandIns(wording);
    readings.set(wording, reading);
  }
  for (const { type, to } of reading ?? []) findings.declare(type, refs[refNumber(to) / SPACING - 1] as Ref);
  return reading !== null;
}

function readWithStandIns(wording: string): Declaration[] | null {
  let slots = 0;
  const findings = new Findings();
  readBlocks(parseMarkdown(wording.replaceAll(SLOT, () => `#${++slots * SPACING}`)), ANYWHERE, findings);
  const { declarations, unclear } = findings.result();
  return unclear.length === 0 ? declarations : null;
}
