const START = String.raw`^[^\p{L}\d]*(?:[[(][^\])]{1,30}[\])][^\p{L}\d]*){0,3}`;
/** `Epic 3: Checkout`, `[EPIC E7] Search`, `EPIC-12 Billing`. "Epic Games login" has no number and no separator. */
const EPIC = new RegExp(
  String.raw`${START}([[(]?(?:epic|épico|épica)\b[ #-]*(?:\p{L}{0,3}[ -]?\d+\b[\])]?|\p{L}?\s*[\]):–—|]|(?<=EPIC\s+)))`,
  'iu',
);
const CAPITAL_EPIC = /\bEPIC\s+\p{L}/u;
/** `Epic 2, Story 2.1` is one of the epic's children. */
const PART_OF_EPIC = /^\W*(?:\.\d|(?:story|task|sub-?task|us)\b)/i;
const TRACKING = new RegExp(
  [
    String.raw`${START}(?:meta|umbrella|tracking|tracker|roadmap|master (?:plan|issue|tracker))\s*[\]):–—]`,
    String.raw`${START}(?:tracking|umbrella|meta)[ -](?:issue|ticket|bug)\b`,
    String.raw`\b(?:(?:tracking|umbrella|meta)[ -]issue|(?:overall|master) (?:\S+ )?plan)\W*$`,
    String.raw`(?:[[(]|\s[-–—:|]\s)(?:epic|umbrella)\W*$`,
    String.raw`^\W*(?:epic|umbrella)(?: \([^)]{1,20}\):| - | for )`,
    String.raw`^(?!\W*(?:add|build|create|implement|fix|update|show)\b).*\b(?:release|progress|status|milestone|migration) tracker\W*$`,
    String.raw`^\W*(?:sprint|project|kanban|status) board\W*$`,
    String.raw`${START}(?:\S+ ){0,3}(?<!(?:add|update|create|write|publish|fix|show|define|draft) (?:\S+ ){0,2})roadmap(?:\W*$|\s*[:–—]| v?\d| q\d)`,
  ].join('|'),
  'iu',
);
/** Far quicker than the patterns, and most titles have none of these. */
const EPIC_WORD = /epic|épic|meta|umbrella|master|overall|track|roadmap|board/i;

/** The words with which a title opens as an epic's, in lower case: `epic 3`. */
export function epicTagOf(title: string): string | undefined {
  const match = EPIC.exec(title);
  const [whole = '', tag = ''] = match ?? [];
  const isBare = /^\p{L}+\s+$/u.test(tag);
  if (!match || PART_OF_EPIC.test(title.slice(whole.length)) || (isBare && !CAPITAL_EPIC.test(title)))
    return undefined;
  return whole.toLowerCase();
}

/** Whether a title is that of an epic or a tracking issue. `isShared` tells a tag that an epic's children carry. */
export function namesEpic(title: string, isShared: (tag: string) => boolean = () => false): boolean {
  if (!EPIC_WORD.test(title)) return false;
  const tag = epicTagOf(title);
  return (tag !== undefined && !isShared(tag)) || TRACKING.test(title);
}
