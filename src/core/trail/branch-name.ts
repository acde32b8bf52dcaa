import type { Claim } from '../claims/claim.ts';
import { localRef, type Ref } from '../tracker/ref.ts';
import { slugOf, wordsOf } from './slug.ts';

/** A branch's name with a number in it, which may or may not be an issue's. */
export interface BranchName {
  name: string;
  number: number;
  /** What follows the number. */
  slug: string;
  /**
   * `explicit`: the name calls it an issue. `usual`: it stands where the pattern has the issue.
   * `doubtful`: it stands there, and could as well be an HTTP code, a year or a quantity.
   * `incidental`: it starts a date or a version, or stands elsewhere.
   */
  form: 'explicit' | 'usual' | 'doubtful' | 'incidental';
}

/** What is known of a branch, and of the issue that has its number. */
export interface BranchFacts {
  /** The title, and the slugs of its specs. */
  titles?: readonly (string | undefined)[];
  claim?: Pick<Claim, 'branch'>;
  /** What the pull requests from the branch close. */
  closes?: readonly Ref[];
  /** Something else joins the two, such as a pull request from the branch that names the issue. */
  isCorroborated?: boolean;
  /** Signalbox has listed it on the issue, on evidence that may be gone by now. */
  isListed?: boolean;
}

const HTTP_CODE = /^(?:10[01]|20[0-46]|30[1-478]|40\d|41[0-8]|42[2-689]|431|451|50[0-5])$/;
const YEAR_OR_DATE = /^(?:19|20)\d\d(?:[01]\d(?:[0-3]\d)?)?$/;
const UNIT =
  /^(?:bit|byte|[kmg]b|px|ms|second|minute|hour|day|week|month|year|percent|factor|step|way|digit|column)s?(?![a-z])/i;
/** They are in too many titles to tell one issue from another. */
const FILLERS = new Set(
  'a an and the to of in on for with from when is it not new use fix add update remove support bug issue'.split(
    ' ',
  ),
);
const MIN_STEM_LENGTH = 4;

/** For a number that stands where an issue's would. */
export function formOf(digits: string, slug: string): BranchName['form'] {
  if (/^\d+(?![a-z\d])/i.test(slug)) return 'incidental';
  return HTTP_CODE.test(digits) || YEAR_OR_DATE.test(digits) || UNIT.test(slug) ? 'doubtful' : 'usual';
}

/** Whether there is evidence that the branch is for the issue with its number. */
export function isTied(branch: BranchName, facts: BranchFacts): boolean {
  const { name, number, slug, form } = branch;
  const { claim, closes = [], isCorroborated = false } = facts;
  if (form === 'explicit' || claim?.branch === name || closes.includes(localRef(number))) return true;
  const titles = facts.titles?.filter((title) => title !== undefined) ?? [];
  if (titles.some((title) => isSlugOf(slug, title)) || (form === 'usual' && slug === '')) return true;

  const words = tellingWords(slug);
  const inTitles = titles.flatMap(tellingWords);
  const shared = words.filter((word) => inTitles.some((other) => isSameWord(word, other))).length;
  if (shared >= 2 && shared * 2 > words.length) return true;
  // What is left is circumstantial, and gives way to a pull request that says what the branch is for.
  if (closes.length > 0) return false;
  if (facts.isListed) return true;
  if (form === 'incidental') return false;
  return isCorroborated || (claim !== undefined && !claim.branch) || (form === 'usual' && shared > 0);
}

/** Enough to list a branch, or to offer it in a checkout. Never enough to change an issue or to fail the check. */
export function isLikely(branch: BranchName, facts: BranchFacts = {}): boolean {
  return branch.form === 'usual' || isTied(branch, facts);
}

/** As Signalbox writes it, or GitHub's "Create a branch", which keeps the whole title in any script. */
function isSlugOf(slug: string, title: string): boolean {
  const letters = wordsOf(slug).join('');
  return letters !== '' && [slugOf(title), title].some((each) => wordsOf(each).join('') === letters);
}

function tellingWords(text: string): string[] {
  return wordsOf(text).filter((word) => !FILLERS.has(word) && /\D/.test(word));
}

/** `token` and `tokens`, or `auth` and `authentication`. */
function isSameWord(one: string, other: string): boolean {
  const [short, long] = one.length < other.length ? [one, other] : [other, one];
  return short.length < MIN_STEM_LENGTH ? short === long : long.startsWith(short);
}
