/** A run of whole top-level blocks, found without parsing. */
export interface Piece {
  kind: 'heading' | 'code' | 'prose';
  text: string;
  /** Where it starts in the body. */
  start: number;
}

/** HTML and link definitions reach across blocks, and an entity can spell anything. */
const FAR_REACHING = /<[a-z!/?]|\]:|&#?\w+;/i;
/** A heading or fence that may be inside a list or quote, and a heading made by underlining. */
const HIDDEN_STRUCTURE = /^(?:[ \t>*+\d.)-]+#{1,6}(?!\S)| {1,3}(?:```|~~~))|\n[ \t>]*(?:=+|-+)[ \t]*$/m;
/** Numbered headings may lay out a plan, and a line with a bar may head a table. */
const UNUSUAL_HEADING = /[\d|]/;
const HEADING = /^#{1,6}(?:[ \t]|$)/;
/** Asking the parser where fences end makes a body with code a third slower to read. Tests hold the two to one result. */
const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const CLOSING_FENCE = /^ {0,3}(`+|~+)[ \t]*$/;
const BLANK = /^[ \t]*$/;

/** Undefined for a body whose blocks only the parser can tell apart, or which bear on distant ones. */
export function piecesOf(body: string): Piece[] | undefined {
  const pieces: Piece[] = [];
  let piece: Piece | undefined;
  let fence: string | undefined;
  let isAfterBlank = false;
  for (let start = 0, end = 0; start < body.length; start = end + 1) {
    end = body.indexOf('\n', start);
    if (end < 0) end = body.length;
    const line = body.slice(start, end);
    if (fence) {
      if (CLOSING_FENCE.exec(line)?.[1]?.startsWith(fence)) fence = undefined;
    } else if (BLANK.test(line)) {
      isAfterBlank = true;
      continue;
    } else {
      fence = FENCE.exec(line)?.[0];
      if (fence && line.includes('|')) return undefined;
      const kind = fence ? 'code' : HEADING.test(line) ? 'heading' : 'prose';
      const goesOn = !isAfterBlank || line[0] === ' ' || line[0] === '\t';
      if (!(goesOn && kind === 'prose' && piece?.kind === 'prose')) {
        piece = { kind, text: '', start };
        pieces.push(piece);
      }
      isAfterBlank = false;
    }
    if (piece) piece.text = body.slice(piece.start, end);
  }
  return pieces.every(isSelfContained) ? pieces : undefined;
}

function isSelfContained({ kind, text }: Piece): boolean {
  if (kind === 'code') return true;
  return !FAR_REACHING.test(text) && !(kind === 'heading' ? UNUSUAL_HEADING : HIDDEN_STRUCTURE).test(text);
}
