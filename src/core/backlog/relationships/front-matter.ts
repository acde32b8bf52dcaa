import type { Home } from '../../tracker/ref.ts';
import type { Findings } from './findings.ts';
import { readLabel } from './labels.ts';
import { readList } from './reference-list.ts';
import { declareList } from './remarks.ts';
import { scanText } from './syntax/scan.ts';
import type { Token } from './syntax/tokens.ts';
import type { RelationType } from './syntax/types.ts';

const FENCE = /^---[ \t]*$/;
const FIELD = /^([\w-]+):(.*)$/;
const CONTINUATION = /^(?:$|\s|- |# )/;
const LIST_ITEM = /^\s*- (.*)$/;

function tokensOf(text: string, home: Home): Token[] {
  const tokens: Token[] = [];
  scanText(text, home, tokens);
  return tokens;
}

function declareValue(type: RelationType, value: string, home: Home, findings: Findings): void {
  const members = (value.split(/(?:^|\s)#\s/, 1)[0] ?? '').replace(/["'[\]]/g, ' ').split(',');
  // Only here does a bare number name an issue.
  const numbered = members.map((member) => (/^\d+$/.test(member.trim()) ? `#${member.trim()}` : member));
  const tokens = tokensOf(numbered.join(', '), home);
  const list = readList(tokens, 0);
  if (list) declareList(type, list, tokens, findings);
}

/** Reads the top-level fields of YAML front matter, and returns the markdown after it. */
export function readFrontMatter(body: string, home: Home, findings: Findings): string {
  if (!body.startsWith('---')) return body;
  const lines = body.split('\n');
  const end = lines.findIndex((line, index) => index > 0 && FENCE.test(line));
  const fields = lines.slice(1, end);
  const isYaml =
    FIELD.test(fields[0] ?? '') && fields.every((line) => FIELD.test(line) || CONTINUATION.test(line));
  if (end < 0 || !FENCE.test(lines[0] ?? '') || !isYaml) return body;

  let type: RelationType | undefined;
  for (const line of fields) {
    const [, key, inlineValue] = FIELD.exec(line) ?? [];
    if (key) type = readLabel(tokensOf(key, home))?.type;
    const value = inlineValue ?? LIST_ITEM.exec(line)?.[1];
    if (type && value) declareValue(type, value, home, findings);
    // The items of a nested mapping belong to its keys.
    else if (!key && line.trimEnd().endsWith(':')) type = undefined;
  }
  return lines.slice(end + 1).join('\n');
}
