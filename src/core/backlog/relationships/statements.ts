import { wordSet } from '../../../lib/text/words.ts';
import { AFTER_LABEL, type Complement, complementOf, isEverydayUse, listAfter } from './complement.ts';
import { demandsCompletion } from './completion.ts';
import type { Findings } from './findings.ts';
import { isBotchedReference } from './malformed.ts';
import { type ReferenceList, readList } from './reference-list.ts';
import { declareList } from './remarks.ts';
import { comesFirst, opensWithBefore, predicateType } from './reversed.ts';
import { readSequence } from './sequences.ts';
import { type Phrase, phraseAt, typeOf } from './syntax/phrases.ts';
import { endsClause } from './syntax/sentences.ts';
import { type Discourse, opensWithTopic, type Stance, skipSelf, stanceOf } from './syntax/subject.ts';
import { isOpening, skip, startsWithDigit, type Token, textAt, textOf } from './syntax/tokens.ts';
import { isBinding, type RelationType } from './syntax/types.ts';
import {
  CHANGE_VERBS,
  CONDITIONS,
  ISSUE_NOUNS,
  KINDS_OF_PARENT,
  NOTICES,
  RELATIVES,
} from './syntax/words.ts';

const CLAUSE_STARTS = wordSet(', ; ( but and so because since please');
const QUESTION_STARTS = wordSet('is does do should can will');
const PAUSES = wordSet(', ; -');
const ORDERS = wordSet('merge land finish complete get');
const GOT = wordSet('in merged done landed');
const WAITING = wordSet('wait waiting hold');
const BEFORE_REFERENCE = new Set([
  ...ISSUE_NOUNS,
  ...wordSet('both companion upstream downstream docs change'),
]);
const MAX_OWN_WORK = 10;
const OWN_WORK_WAITS =
  /^the \w+ (?:(?:needs|requires) {2}and )?is (?:currently |still )?(?:waiting|blocked)$/;
const OWN_PARENT = /^(?:the|see|in|from|per|to) parent (?:issue|epic|prd)$/;
const LOOKBACK = 6;

function opensInOwnVoice(tokens: Token[]): boolean {
  const start = NOTICES.has(textAt(tokens, 0)) && textAt(tokens, 1) === ':' ? 2 : 0;
  return skipSelf(tokens, start) > start || CHANGE_VERBS.has(textAt(tokens, start));
}

/** "#1 must land first, then #2" is the order of those two. */
function ordersOthers(tokens: Token[]): boolean {
  return tokens.some(({ text }, at) => text === 'then' && tokens[at + 1]?.ref !== undefined);
}

function opensCondition(tokens: Token[], at: number): boolean {
  if (!CONDITIONS.has(textAt(tokens, at))) return false;
  return at === 0 || tokens[at - 1]?.kind === 'mark' || textOf(tokens, at - 1, at + 1) === 'for example';
}

/** "See the parent issue #1" */
function namesOwnParent(tokens: Token[], at: number): boolean {
  return textAt(tokens, at) === 'parent' && OWN_PARENT.test(textOf(tokens, at - 1, at + 2));
}

/** "#1 is the parent issue", or a link to "the criteria of the parent issue". */
function isCalledParent(tokens: Token[], { items, end }: ReferenceList): boolean {
  const joint = /\/issues\//i.test(tokens[end - 1]?.source ?? '') ? /^(?:is|of)$/ : /^is$/;
  const isCalled = joint.test(textAt(tokens, end)) && namesOwnParent(tokens, end + 2);
  return isCalled && items.length === 1 && endsClause(tokens, end + 4) && textAt(tokens, end + 4) !== 'for';
}

/** A sentence without one has nothing to declare or to botch. */
function mayBeTarget({ kind, text }: Token): boolean {
  return kind === 'ref' || kind === 'lookalike' || startsWithDigit(text);
}

/** What the blocks around a line say of it. */
interface Setting extends Pick<Discourse, 'listed' | 'itIsAmbiguous' | 'hasTopic'> {
  /** The line is in a section of relationships, where a keyword has no everyday sense. */
  isUnderLabel?: boolean;
  /** The line is in a section of options, where waiting is only one of them. */
  weighsOptions?: boolean;
}

/** "This ticket (#12) is" reads as "This ticket is". */
function withoutOwnNumber(tokens: Token[]): Token[] {
  const isNumbered =
    tokens[3]?.ref && /^this (?:issue|ticket|task|story|epic) \( {2}\)$/.test(textOf(tokens, 0, 5));
  return isNumbered ? tokens.toSpliced(2, 3) : tokens;
}

/** Reads the sentences of one line, remembering whom the line has been speaking of. */
export class StatementReader {
  /** Whether the line mentions an issue other than by declaring an edge to it or closing it. */
  mentionedOther = false;
  readonly #findings: Findings;
  readonly #setting: Setting;
  readonly #discourse: Discourse;
  /** After "#1 - ", the rest of the line describes #1. */
  #inRemark = false;
  #tokens: Token[] = [];
  #opensLine = true;
  #conditional = false;
  #ordersOthers = false;
  /** The end of the last list that declared nothing. Rereading it from each phrase inside is quadratic. */
  #discardedUpTo = 0;

  constructor(findings: Findings, setting: Setting) {
    this.#setting = setting;
    this.#findings = findings;
    const { listed, itIsAmbiguous, hasTopic } = setting;
    this.#discourse = {
      listed,
      itIsAmbiguous,
      hasTopic,
      ownVoice: false,
      namedOther: false,
      lastListEnd: -1,
    };
  }

  get hasTopic(): boolean {
    return this.#discourse.hasTopic;
  }

  read(sentences: Token[][]): void {
    this.#ordersOthers = sentences.some(ordersOthers);
    for (const sentence of sentences) {
      this.#opensLine = sentence === sentences[0];
      this.#sentence(withoutOwnNumber(sentence));
    }
  }

  #sentence(tokens: Token[]): void {
    const discourse = this.#discourse;
    this.#tokens = tokens;
    this.#discardedUpTo = 0;
    this.#conditional = false;
    discourse.ownVoice = opensInOwnVoice(tokens);
    discourse.hasTopic = !discourse.ownVoice && (discourse.hasTopic || opensWithTopic(tokens));
    discourse.namedOther = false;
    discourse.lastListEnd = -1;
    if (!tokens.some(mayBeTarget)) return;
    if (!this.#inRemark && readSequence(tokens, discourse.listed, this.#findings))
      discourse.itIsAmbiguous = true;
    else for (let at = 0; at < tokens.length; ) at = this.#step(at);
  }

  #isUnderLabel(): boolean {
    return this.#setting.isUnderLabel === true || /^dependenc(?:y|ies) :$/.test(textOf(this.#tokens, 0, 2));
  }

  #step(at: number): number {
    const tokens = this.#tokens;
    const text = textAt(tokens, at);
    if (tokens[at]?.ref) return this.#referenceFirst(at);
    if (opensCondition(tokens, at)) this.#conditional = true;
    if (text === ';' || text === ')') this.#conditional = false;
    // In "Fixes the lock, which unblocks #1" it is the fixing that unblocks.
    if (RELATIVES.has(text) && textAt(tokens, at + 1) !== 'unblocks') this.#discourse.ownVoice = false;
    const phrase = at < this.#discardedUpTo ? undefined : phraseAt(tokens, at);
    return phrase ? this.#phraseFirst(at, phrase) : at + 1;
  }

  /** "Depends on #1" */
  #phraseFirst(at: number, phrase: Phrase): number {
    const tokens = this.#tokens;
    const complement = complementOf(tokens, phrase);
    const stance = this.#stance(at, phrase, complement);
    if (stance === 'other') {
      if (this.#mayNameOwnWork(at, phrase, complement)) this.#findings.report('not-understood', tokens);
      return phrase.end;
    }
    const type = typeOf(phrase);
    const binding = type !== undefined && isBinding(type);
    const list = listAfter(tokens, phrase, complement, this.#isUnderLabel());
    if (!list) {
      // "Blocked by 403" is a status code, and "Waiting for 30" a time.
      const takesNumbers =
        type === 'depends_on' &&
        phrase.usage === 'plain' &&
        (complement.isField || (textAt(tokens, at).startsWith('depend') && !tokens[at]?.isTranslated));
      if (binding && stance !== 'denied' && isBotchedReference(tokens, complement.start, takesNumbers)) {
        this.#findings.report('not-understood', tokens);
      }
      return phrase.end;
    }
    const opensEntry = at === 0 && phrase.usage === 'everyday' && this.#setting.isUnderLabel;
    if (binding && !complement.isField && !opensEntry && isEverydayUse(tokens, at, phrase, list)) {
      this.#discardedUpTo = list.end;
      return phrase.end;
    }

    if (type && stance !== 'denied') {
      const doubted =
        stance === 'hedged' || this.#isQuestion(list) || this.#isAfterthought(at, complement, list);
      if (doubted && binding) this.#findings.report('not-understood', tokens, Math.max(0, at - LOOKBACK));
      else declareList(type, list, tokens, this.#findings);
    }
    this.#moveOn(phrase, complement, list);
    return list.end;
  }

  /** In "The importer is waiting on #1" the importer may be what this issue builds. */
  #mayNameOwnWork(at: number, phrase: Phrase, { start }: Complement): boolean {
    const [tokens, { listed, itIsAmbiguous }] = [this.#tokens, this.#discourse];
    if (listed || this.#conditional || !tokens[start]?.ref) return false;
    if (textOf(tokens, at - 1, at + 1) === 'must precede') return !this.#discourse.namedOther;
    if (phrase.meaning !== 'depends_on') return false;
    const opening = textOf(tokens, 0, Math.min(at + 1, MAX_OWN_WORK));
    // A second verb of the same subject may follow a reference: "The importer needs #1 and is waiting on #2".
    const isSecondVerb = / (?:needs|requires) {2}and /.test(opening);
    return at < MAX_OWN_WORK && (!itIsAmbiguous || isSecondVerb) && OWN_WORK_WAITS.test(opening);
  }

  /** Notes whom the words after a statement about this issue will be about. */
  #moveOn(phrase: Phrase, { isField }: Complement, list: ReferenceList): void {
    const [tokens, discourse] = [this.#tokens, this.#discourse];
    discourse.ownVoice = true;
    discourse.lastListEnd = list.end;
    if (phrase.meaning === 'closes') return;
    // "Part of #1" says what this issue is, and so leaves it the subject of "It depends" or "- depends".
    const keepsSubject = phrase.meaning === 'child_of' && phrase.usage === 'plain' && !isField;
    const next = textAt(tokens, list.end);
    discourse.namedOther = true;
    discourse.itIsAmbiguous ||= !keepsSubject;
    const goesOn = keepsSubject && next === '-' && phraseAt(tokens, list.end + 1) !== undefined;
    if (goesOn) discourse.lastListEnd = -1;
    this.#inRemark = !goesOn && (next === '-' || next === ':');
  }

  /** In "Fails at random, depends on the seed (#1)" both the subject and the object would be guesses. */
  #isAfterthought(at: number, { isField }: Complement, list: ReferenceList): boolean {
    const followsClause = at > 1 && PAUSES.has(textAt(this.#tokens, at - 1));
    const isNotice = NOTICES.has(textAt(this.#tokens, at - 2));
    return list.titled && followsClause && !isNotice && !isField && !this.#discourse.ownVoice;
  }

  #stance(at: number, phrase: Phrase, { isField }: Complement): Stance {
    const tokens = this.#tokens;
    if (this.#conditional || (this.#inRemark && !isField)) return 'other';
    if (phrase.usage === 'trailer') return this.#trailerStance(at, isField);
    if (namesOwnParent(tokens, at) && !this.mentionedOther) return 'asserted';
    // In a list, or in mid-sentence, "Epic #1" only names an epic.
    const namesOnly = this.#discourse.listed || (at > 0 && !isOpening(textAt(tokens, at - 1)));
    if (KINDS_OF_PARENT.has(textAt(tokens, at)) && !isField && namesOnly) return 'other';
    if (this.#setting.weighsOptions && WAITING.has(textAt(tokens, at)) && !this.#discourse.ownVoice)
      return 'other';
    const asks = textAt(tokens, tokens.length - 1) === '?' && QUESTION_STARTS.has(textAt(tokens, 0));
    return asks ? 'other' : stanceOf(tokens, at, phrase, this.#discourse);
  }

  #trailerStance(at: number, isField: boolean): Stance {
    const { listed, hasTopic } = this.#discourse;
    if (at > 0 || !this.#opensLine || (listed && !isField)) return 'other';
    return hasTopic && !isField ? 'hedged' : 'asserted';
  }

  /** A question mark inside a remark ("#1 - why so slow?") questions only the remark. */
  #isQuestion(list: ReferenceList): boolean {
    const tokens = this.#tokens;
    const next = textAt(tokens, list.end);
    return next === '?' || (textAt(tokens, tokens.length - 1) === '?' && next !== '-' && next !== ':');
  }

  /** "#1 blocks this", "Merge #1 first", or a mere mention. */
  #referenceFirst(at: number): number {
    const [tokens, discourse] = [this.#tokens, this.#discourse];
    const named = this.#namedSubject(at);
    const list = named ?? readList(tokens, at);
    if (!list) return at + 1;
    let before = named ? -1 : at - 1;
    while (at - before < LOOKBACK && BEFORE_REFERENCE.has(textAt(tokens, before))) before--;
    const isStated = !this.#conditional && !this.#inRemark && !this.#ordersOthers && !this.#isQuestion(list);
    const type = isStated ? this.#typeStatedOf(list, before) : undefined;
    if (type) {
      declareList(type, list, tokens, this.#findings);
    } else {
      this.mentionedOther = true;
      this.#inRemark ||= discourse.listed || (before < 0 && AFTER_LABEL.has(textAt(tokens, list.end)));
    }
    // "This extends #1 and depends on #2" keeps its subject.
    discourse.ownVoice &&= textAt(tokens, list.end) === 'and';
    discourse.namedOther = discourse.itIsAmbiguous = true;
    return list.end;
  }

  /** "Card storage (#1) must land first". In a list, that may be the order of an epic's children. */
  #namedSubject(at: number): ReferenceList | undefined {
    const [tokens, { listed, namedOther }] = [this.#tokens, this.#discourse];
    if (listed || namedOther || !isOpening(textAt(tokens, at - 1))) return undefined;
    const list = readList(tokens, 0, 'name');
    return list?.items[0]?.start === at && predicateType(tokens, list.end) ? list : undefined;
  }

  /** The edge to a list that no phrase leads to. `before` is the position of the word that does. */
  #typeStatedOf(list: ReferenceList, before: number): RelationType | undefined {
    const [tokens, discourse] = [this.#tokens, this.#discourse];
    if (ORDERS.has(textAt(tokens, before))) {
      const isFirst =
        comesFirst(tokens, skip(tokens, list.end, GOT)) ||
        (opensWithBefore(tokens, before - 1) && endsClause(tokens, list.end));
      return isFirst && this.#isOwnOrder(before) ? 'depends_on' : undefined;
    }
    if (opensWithBefore(tokens, before) && demandsCompletion(tokens, list.end)) return 'depends_on';
    if (isCalledParent(tokens, list) && !this.mentionedOther) return 'child_of';
    // "Based on #1, which must be merged first"
    const relative = textAt(tokens, list.end) === ',' ? list.end + 1 : list.end;
    if (textAt(tokens, relative) === 'which') {
      const mayBePart = discourse.listed && !discourse.ownVoice;
      return discourse.namedOther || mayBePart ? undefined : predicateType(tokens, relative + 1);
    }
    return this.#opensClause(before) ? predicateType(tokens, list.end) : undefined;
  }

  /** "Merge #1 first", "We need to merge #1 first" */
  #isOwnOrder(verb: number): boolean {
    const order: Phrase = { meaning: 'depends_on', usage: 'governed', end: verb + 1 };
    return this.#opensClause(verb - 1) || stanceOf(this.#tokens, verb, order, this.#discourse) === 'asserted';
  }

  #opensClause(before: number): boolean {
    const text = textAt(this.#tokens, before);
    if (text === ':' || text === 'that') return NOTICES.has(textAt(this.#tokens, before - 1));
    // In "#1 is small, but #2 must land first" the order may be between those two.
    return (
      before < 0 || (CLAUSE_STARTS.has(text) && (this.#discourse.ownVoice || !this.#discourse.namedOther))
    );
  }
}
