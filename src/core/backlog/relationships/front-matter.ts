import { listLines } from '../../../lib/markdown/field-values.ts';
import type { Field } from '../../../lib/markdown/front-matter.ts';
import type { Home } from '../../tracker/ref.ts';
import type { Findings } from './findings.ts';
import { readLabel } from './labels.ts';
import { readList } from './reference-list.ts';
import { declareList } from './remarks.ts';
import { scanText } from './syntax/scan.ts';
import type { Token } from './syntax/tokens.ts';

function tokensOf(text: string, home: Home): Token[] {
  const tokens: Token[] = [];
  scanText(text, home, tokens);
  return tokens;
}

/** Declares what a field of front matter lists, if its name is a relationship's. */
export function readField({ name, value }: Field, home: Home, findings: Findings): void {
  const type = readLabel(tokensOf(name, home))?.type;
  if (!type) return;
  for (const { text } of listLines(value)) {
    // The items of a nested mapping belong to its keys.
    if (text.endsWith(':')) return;
    const members = text.replace(/["'[\]]/g, ' ').split(',');
    // Only here does a bare number name an issue.
    const numbered = members.map((member) => (/^\d+$/.test(member.trim()) ? `#${member.trim()}` : member));
    const tokens = tokensOf(numbered.join(', '), home);
    const list = readList(tokens, 0);
    if (list) declareList(type, list, tokens, findings);
  }
}
