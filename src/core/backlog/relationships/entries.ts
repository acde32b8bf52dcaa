import { wordSet } from '../../../lib/text/words.ts';
import type { Findings } from './findings.ts';
import { groupsEntries, type Label, readLabel } from './labels.ts';
import { isBotchedReference } from './malformed.ts';
import { opensWithClaim } from './names.ts';
import { type ReferenceList, readList } from './reference-list.ts';
import { declareList } from './remarks.ts';
import { predicateType, remarkType } from './reversed.ts';
import { phraseAt } from './syntax/phrases.ts';
import { skipSelf } from './syntax/subject.ts';
import { isTitleWord } from './syntax/titles.ts';
import { skip, type Token, textAt, textOf } from './syntax/tokens.ts';
import { isBinding, type RelationType } from './syntax/types.ts';
import {
  HEDGES,
  ISSUE_NOUNS,
  KINDS_OF_PARENT,
  NEGATIONS,
  PAST,
  PRESENT_AUXILIARIES,
} from './syntax/words.ts';

const BULLETS = wordSet('- + > →');
/** Words before an entry that say no more than its label does: "Builds on #1" under "Dependencies". */
export const LEAD_WORDS: Partial<Record<RelationType, ReadonlySet<string>>> = {
  depends_on: wordSet('builds based on top of upon uses after follow follows complete'),
  related_to: wordSet('see also cf. similar to'),
};
const OTHER_FIELD = /^(?:companion|original|old) \w+ :$/;
const MODALS = wordSet('should must');
const SUPPLYING = wordSet('provide supply add introduce deliver define create implement');
const ORDERING = wordSet('→ ← > < before after');
const DISTANT_VERBS = wordSet('touches overlaps conflicts affects shares');
const DISTANT_STATES = wordSet('unaffected unrelated independent optional similar separate');
/** Only a closed list tells "Backend API: #1" from the endless fields that give #1 another role. */
const COMPONENTS = wordSet(
  `api apis backend frontend server client database db schema model models migration migrations service services
  endpoint endpoints auth authentication ui component components module library sdk infrastructure infra setup
  config configuration pipeline storage engine system layer framework foundation types parser integration`,
);
/** "Affected services", "Consuming module" */
const ROLE_ADJECTIVE = /(?:ed|ing)$|^(?:depend[ae]nt|consumer|concurrent|companion|alternative)$/;
const ROLE_NOUNS = new Set([...ISSUE_NOUNS, 'work', 'doc', 'docs']);
const MAX_NAME_TOKENS = 8;

/** The list that a line consists of, perhaps after a name for it: "#1, #2", "Cart (#1)", "Backend: #1". */
function entryList(tokens: Token[], label: Label): ReferenceList | undefined {
  const start = skip(tokens, 0, BULLETS);
  const phrase = phraseAt(tokens, start);
  // A line with a keyword of its own is a statement. In "Epic #1" the word only says what #1 is.
  if (phrase && (!KINDS_OF_PARENT.has(textAt(tokens, start)) || textAt(tokens, phrase.end) === ':')) {
    if (textAt(tokens, start) !== 'fix' || tokens[phrase.end]?.ref) return undefined;
  }
  if (OTHER_FIELD.test(textOf(tokens, start, start + 3))) return undefined;
  const verb = skip(tokens, skipSelf(tokens, start), MODALS);
  const afterLead = skip(tokens, verb, (label.type && LEAD_WORDS[label.type]) ?? BULLETS);
  const from = afterLead > verb ? afterLead : start;
  const isBracketed = label.type === 'depends_on' && textAt(tokens, tokens.length - 1) === ')';
  const list = readList(tokens, from, label.type === 'child_of' || isBracketed ? 'pointer' : 'name');
  if (list) return list;
  const nameEnd = tokens
    .slice(0, MAX_NAME_TOKENS)
    .findIndex(({ text }, at) => at > start && /^[-:]$/.test(text));
  const name = tokens.slice(start, Math.max(0, nameEnd));
  return groupsEntries(name, label) || (label.type === 'depends_on' && namesBlocker(name))
    ? readList(tokens, nameEnd + 1)
    : undefined;
}

/** Whether words are a mere name, and give what follows them no other role: "Cart", not "Used by". */
function isPlainName(name: Token[]): boolean {
  const isPlain = name.every(
    (token, at) => (token.kind === 'mark' || isTitleWord(token)) && !phraseAt(name, at),
  );
  return name.length > 0 && isPlain && !opensWithClaim(name, 0);
}

/** Whether a field under "Dependencies" names a piece of work or repeats the label: "Backend API", "After". */
function namesBlocker(name: Token[]): boolean {
  if (textOf(name) === 'after' || readLabel(name)?.type === 'depends_on') return true;
  const givesRole = name.some(({ text }) => ROLE_ADJECTIVE.test(text));
  return !givesRole && isPlainName(name) && COMPONENTS.has(textAt(name, name.length - 1));
}

/** "Cart → #1" and "Origin: #1" may name a blocker or something else. */
function mayNameBlocker(tokens: Token[]): boolean {
  const first = tokens.findIndex(({ ref }) => ref);
  const isSetOff = first > 0 && /^[:(→-]$/.test(textAt(tokens, first - 1));
  // "Affected features" and "Design doc" give a role, and name no work.
  if (ROLE_NOUNS.has(textAt(tokens, first - 2))) return false;
  return isSetOff && isPlainName(tokens.slice(0, first)) && !phraseAt(tokens, first + 1);
}

/** Whether the words after an entry make it the subject of some other claim: "#1 was dropped". */
function isAside(tokens: Token[], at: number): boolean {
  const verb = skip(tokens, at, PRESENT_AUXILIARIES);
  const word = textAt(tokens, verb);
  if (NEGATIONS.has(word) || PAST.has(word) || HEDGES.has(word)) return true;
  if (DISTANT_VERBS.has(word) || (verb > at && DISTANT_STATES.has(word))) return true;
  // "#1 → #2" orders those two.
  if (ORDERING.has(word) && tokens[verb + 1]?.ref) return true;
  const phrase = phraseAt(tokens, verb);
  if (/^(?:can|will)$/.test(textAt(tokens, at))) return !SUPPLYING.has(word);
  if (!phrase || phrase.usage === 'noun') return false;
  // In "#1 Fix login" and "#1 Replace the parser" the verb opens a title.
  const isTitle = verb === at && (phrase.usage === 'governed' || phrase.meaning === 'closes');
  return !isTitle || word.endsWith('s');
}

function entryType(tokens: Token[], list: ReferenceList, label: Label): RelationType | undefined {
  const stated = predicateType(tokens, list.end);
  if (stated) return stated;
  const remarked = remarkType(tokens, list.items.at(-1)?.end ?? list.end) ?? remarkType(tokens, list.end);
  if (!label.type || !isBinding(label.type)) return label.broad ? (remarked ?? label.type) : label.type;
  if (isAside(tokens, list.end) || textAt(tokens, tokens.length - 1) === '?') return undefined;
  // "(epic)" says what the blocker is, not how it is related.
  const isCalledParent = tokens.some(({ text }) => text === 'parent');
  if (!remarked || remarked === label.type || (remarked === 'child_of' && !isCalledParent)) return label.type;
  return label.broad ? remarked : undefined;
}

/** Reads a sentence as an entry under a label. False when it is no entry. */
export function readEntry(tokens: Token[], label: Label, findings: Findings): boolean {
  const list = entryList(tokens, label);
  if (!list) {
    const botched = tokens.length <= MAX_NAME_TOKENS && isBotchedReference(tokens, 0, !label.broad);
    const isUnsure = botched || (label.type === 'depends_on' && mayNameBlocker(tokens));
    if (isUnsure && label.type && isBinding(label.type)) findings.report('not-understood', tokens);
    return false;
  }
  const type = entryType(tokens, list, label);
  // Without the language's verbs and prepositions, "Se apoya en #1" cannot be told from a name.
  const isGuess =
    label.isTranslated &&
    list.titled &&
    !tokens.slice(0, list.items[0]?.start).some(({ kind }) => kind === 'mark');
  if (type && isBinding(type) && isGuess) findings.report('not-understood', tokens);
  else if (type) declareList(type, list, tokens, findings);
  return true;
}
