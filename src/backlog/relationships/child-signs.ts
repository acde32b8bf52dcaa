/* Signs in raw markdown that a body may list children. As in signs.ts, each may be true in vain. */

const EPIC = String.raw`(?:epic|umbrella|meta|tracker|tracking|roadmap)`;
const EPIC_TITLE = new RegExp(
  String.raw`^\W*${EPIC}(?: issue\b|[ -]?[\w.]{0,8}\s*[:\]–—]|[ -]?[\w.]{0,8} - | for )|[[(]${EPIC}[\])]|\b(?:epic|umbrella|roadmap|(?:tracking|meta)[ -]issue)\W*$`,
  'i',
);
/** "Epic 2 - Story 3: …" is a child that names its epic. */
const PART_TITLE = /\b(?:story|task)\W{0,2}\d/i;
const SELF_DESCRIPTION = new RegExp(
  String.raw`(?:^|[.!] )[#*_> ]{0,9}(?:${[
    String.raw`this (?:epic|umbrella|tracker|(?:meta|tracking|parent)[ -](?:issue|ticket))\b`,
    String.raw`this (?:issue )?is (?:an?|the) (?:\w+ )?(?:epic|umbrella|tracker|(?:meta|tracking|parent)[ -]issue)\b`,
    String.raw`(?:epic|umbrella|tracker|(?:umbrella|meta|tracking|parent)[ -](?:issue|ticket|epic)) (?:for|to|tracking) [a-z]`,
    String.raw`epic (?:overview|summary|goal|description)\b`,
  ].join('|')})`,
  'im',
);
const EPIC_WORD = /epic|umbrella|track|meta|parent/i;

const REFERENCE = String.raw`(?:#|gh-|issues/)\d`;
const TASK_WITH_REFERENCE = new RegExp(String.raw`\[[ x]\][^\n]{0,300}?${REFERENCE}`, 'i');
/** A word of a `children` or `work` section, or a numbered part of a plan. */
const SECTION_WORD =
  /sub[- _]?(?:issue|task|ticket|epic|feature|item|stor)|child|track|constituent| into|task|to[- ]?do(?![a-z]{2})|stor(?:y|ies)|work[- ]?(?:item|stream|package)|breakdown|deliverables|slices|phase|wave|milestone|n order|(?:y|ge|ed) order|(?:issue|ticket|pr) \d|this (?:epic|umbrella|initiative)/i;
const LISTED_REFERENCE = new RegExp(
  String.raw`^[ \t>]{0,20}(?:[-*+|]|#{2,6} |\d+[.)])[^\n]{0,300}?${REFERENCE}|\|[^\n|]{0,100}?${REFERENCE}|(?:^|:)[^a-z\n]{0,20}(?:issues? |https?:\S{1,200}?|[\w.-]{1,40}/[\w.-]{1,100})?${REFERENCE}`,
  'im',
);

export function callsItselfEpic(body: string, title: string): boolean {
  if (EPIC_TITLE.test(title) && !PART_TITLE.test(title)) return true;
  return EPIC_WORD.test(body) && SELF_DESCRIPTION.test(body);
}

export function mayListChildren(body: string, isEpic: boolean): boolean {
  return (
    TASK_WITH_REFERENCE.test(body) || ((isEpic || SECTION_WORD.test(body)) && LISTED_REFERENCE.test(body))
  );
}
