import { type Phrase, plain } from '../../lib/markdown/build.ts';
import { oneLine, shorten } from '../../lib/text/words.ts';
import type { Finding } from './changes/finding.ts';

const MAX_PLACE = 45;
/** A suggestion with one of these leans on its message. */
const REFERS_BACK = /\b(?:it|its|them|that|this|there|one)\b/i;

const ADD_EVIDENCE = 'Add the tests that you ran, and their results, to the description.';
const PASS_FIRST = 'Make the tests pass, and put their new result in the description.';

/** For the findings whose suggestion says too little or too much to stand alone. */
const HEADLINES: Record<string, (about: { place: string; subject: string }) => string> = {
  debugger: ({ place }) => `Remove the debugger statement from ${place}.`,
  'focused-test': ({ place }) => `Take the focus off the test at ${place}.`,
  'conflict-marker': ({ place }) => `Resolve the conflict at ${place}.`,
  fixme: ({ place }) => `Deal with the FIXME at ${place}.`,
  'unconventional-title': () => 'Write the title as "type: summary".',
  'unconventional-commit': ({ subject }) => `Reword the commit "${subject}" as "type: summary".`,
  'unfinished-commit': ({ subject }) => `Squash the commit "${subject}".`,
  'files-unlisted': () => 'Split the pull request: it has more files than GitHub lists.',
  'open-blocker': ({ subject }) => `Finish ${subject} first.`,
  'file-held': ({ place, subject }) => `Leave ${place} alone until ${subject} releases it.`,
  'file-shared': ({ place, subject }) => `Agree with ${subject} on who changes ${place} first.`,
  'migration-clash': ({ place }) => `Renumber the migration ${place}.`,
  'bad-configuration': ({ place }) => `Correct ${place}.`,
  'no-evidence': () => ADD_EVIDENCE,
  'untouched-template': () => ADD_EVIDENCE,
  'result-contradicted': () => PASS_FIRST,
  'command-failed': () => PASS_FIRST,
  'ci-contradicts': () => 'Fix the CI that failed on this commit.',
  'stale-stamp': () => 'Run the tests again: the code has changed since the evidence.',
  'bad-yaml': ({ place }) => `Correct the YAML ${place ? `at ${place}` : 'in the description'}.`,
  unproven: ({ subject }) => `Cite a test for "${subject}".`,
  'artifact-missing': ({ subject }) => `Add ${subject}, or correct its path.`,
  'artifact-empty': ({ subject }) => `Write the code of ${subject}.`,
  weakened: ({ subject }) => `Put the must-have "${subject}" back.`,
};

/** The end of a path is the part that tells it from others. */
function placeOf({ file = '', line }: Finding): string {
  const characters = [...oneLine(line ? `${file}:${line}` : file)];
  return characters.length > MAX_PLACE ? `…${characters.slice(-MAX_PLACE).join('')}` : characters.join('');
}

function firstSentence(phrase: Phrase): string {
  const text = plain(phrase);
  return /^(?:[^`]|`[^`]*`)*?\.(?= [A-Z]|$)/.exec(text)?.[0] ?? text;
}

/** What to change, in one sentence that needs no other. */
export function headlineOf(finding: Finding): string {
  const known =
    finding.isUnevaluated && finding.code !== 'files-unlisted' ? undefined : HEADLINES[finding.code];
  if (known) return known({ place: placeOf(finding), subject: shorten(finding.subject, MAX_PLACE) });
  const fix = firstSentence(finding.suggestion);
  const fault = firstSentence(finding.message);
  if (finding.leadsWithFix) return fault;
  return REFERS_BACK.test(fix) ? `${shorten(fault, 70)} ${fix}` : `${fix} ${fault}`;
}
