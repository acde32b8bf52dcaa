import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { unmarked } from './inline.ts';
import type { Line } from './lines.ts';

export interface Stamp {
  sha: string;
  isDirty: boolean;
}

const STAMP =
  /^\W{0,4}(?:(?:verified|recorded|stamped|tested|run)(?: by signalbox verify)? (?:at|on|against)(?: commit)?|commit):? ([\da-f]{7,64})\b(.{0,40})/i;

export function writeStamp({ sha, isDirty }: Stamp): Phrase {
  return say`Recorded by ${code('signalbox verify')} at commit ${code(sha)}${isDirty ? ', with uncommitted changes' : ''}.`;
}

function stampOn(line: Line): Stamp | undefined {
  const [, sha, rest = ''] = (line.kind === 'text' && STAMP.exec(unmarked(line.text))) || [];
  return sha ? { sha: sha.toLowerCase(), isDirty: /(?<!no )uncommitted|dirty/i.test(rest) } : undefined;
}

export function isStamp(line: Line): boolean {
  return stampOn(line) !== undefined;
}

export function readStamp(lines: Line[]): Stamp | undefined {
  return lines.map(stampOn).find((stamp) => stamp !== undefined);
}
