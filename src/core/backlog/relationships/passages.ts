import {
  closesEveryLine,
  hasKeyword,
  hasRoomForLabel,
  hasTarget,
  mayContainLabel,
  mayContainStatement,
  mayEndWithColon,
  mayGovern,
  mayLeanOnEarlierText,
} from './signs.ts';
import { type Piece, piecesOf } from './syntax/pieces.ts';

/** What reading a piece could take from those before it: nothing, whom a pronoun means, or a label or title. */
type ContextNeed = 'none' | 'pronouns' | 'scope';

interface AssessedPiece {
  piece: Piece;
  mayDeclare: boolean;
  reliance: ContextNeed;
}

const QUOTE = /^ *>/m;

/**
 * The parts of a body that could declare something, each with as much before it as could change its sense.
 * Reading each alone gives what reading the whole would, and most of a body is in none.
 */
export function passagesOf(body: string): string[] {
  const pieces = piecesOf(body);
  if (!pieces) return [body];
  const passages: string[] = [];
  let end: number | undefined;
  let leans = false;
  for (const { piece, mayDeclare, reliance } of appraise(pieces).reverse()) {
    if (mayDeclare) end ??= piece.start + piece.text.length;
    if (end === undefined) continue;
    leans ||= mayLeanOnEarlierText(piece.text);
    if (reliance === 'scope' || (reliance === 'pronouns' && leans)) continue;
    passages.push(body.slice(piece.start, end));
    end = undefined;
    leans = false;
  }
  return passages.reverse();
}

/** What the prose since the last heading or code block may have left in force. */
interface Run {
  hasLabel: boolean;
  /** A label with a type, under which a mere number is an entry. */
  takesEntries: boolean;
  /** The last piece may make what follows it someone else's. */
  endsWithTitle: boolean;
  /** The last piece is a quote that may declare, and what follows can show it to be a quotation. */
  endsWithQuote: boolean;
}

function appraise(pieces: Piece[]): AssessedPiece[] {
  /** The level of the outermost open heading that may govern. */
  let governing: number | undefined;
  let run: Run | undefined;
  return pieces.map((piece) => {
    const { kind, text } = piece;
    if (kind !== 'prose') {
      const depth = kind === 'heading' ? text.search(/[^#]|$/) : undefined;
      if (depth && governing && depth <= governing) governing = undefined;
      const reliance = governing ? 'scope' : 'none';
      if (depth && mayGovern(text)) governing ??= depth;
      run = undefined;
      return { piece, mayDeclare: false, reliance };
    }

    const isAimed = hasTarget(text);
    const hasRoom = hasRoomForLabel(text);
    // The search for keywords is the dearest, and most prose can do without.
    const isKeyed = (isAimed || hasRoom) && hasKeyword(text);
    const hasLabel = isKeyed && hasRoom && mayContainLabel(text);
    const takesEntries = run?.takesEntries || (hasLabel && !closesEveryLine(text));
    const mayDeclare =
      (isKeyed && isAimed && (hasLabel || mayContainStatement(text))) ||
      ((takesEntries || governing !== undefined) && /\d/.test(text));
    const isScoped = governing || run?.hasLabel || run?.endsWithTitle || run?.endsWithQuote;
    const appraisal: AssessedPiece = {
      piece,
      mayDeclare: mayDeclare || !!run?.endsWithQuote,
      reliance: isScoped ? 'scope' : run ? 'pronouns' : 'none',
    };
    run = {
      hasLabel: run?.hasLabel || hasLabel,
      takesEntries,
      endsWithTitle:
        mayEndWithColon(text) ||
        (isAimed && !(text.endsWith('.') && closesEveryLine(text))) ||
        (!!run?.endsWithTitle && !/[a-z]/i.test(text)),
      endsWithQuote: mayDeclare && QUOTE.test(text),
    };
    return appraisal;
  });
}
