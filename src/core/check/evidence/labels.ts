import { isOwnWords, type Line } from './lines.ts';

export type FieldName = 'level' | 'commands' | 'realService' | 'notes';

const DECORATION = /^(?::[a-z_\d+-]{1,30}:|\[[ x]\]|\d{1,2}[.)] |[^\p{L}\p{N}<\uE000]){0,12}/iu;

/** A name, perhaps an aside in brackets, and then the end of the line or a separator. */
function label(names: string): RegExp {
  return new RegExp(
    `^(?:${names})(?: ?\\([^()]{0,80}\\))?(?: ?[:：|=]| [-–—]|[^\\p{L}\\p{N}\\uE000]{0,6}$)`,
    'iu',
  );
}

const TITLE = label('(?:validation|verification|test(?:ing)?)[ _-]evidence(?: :\\w{1,30}:)?');
const FIELDS: [FieldName, RegExp][] = [
  ['level', label('(?:(?:validation|evidence|test(?:ing)?) )?level(?: achieved| reached| claimed)?')],
  [
    'commands',
    label(
      '(?:(?:test|validation) )?commands?(?: (?:I |that I )?(?:run|ran|executed|used))?(?: (?:and|&) results)?|(?:tests|checks) (?:run|executed)|what I ran',
    ),
  ],
  [
    'realService',
    label(
      '(?:real|live)[ _-]?(?:services?|world)(?:[ _-](?:evidence|proof|validation|verification|test(?:s|ing)?|checks?))?|evidence (?:from|against) (?:a |the )?real services?',
    ),
  ],
  [
    'notes',
    label(
      '(?:additional |other |reviewer )?(?:notes?|remarks|comments)|known (?:issues|limitations)|caveats|follow[- ]ups?|next steps|risks?',
    ),
  ],
];
const OTHER_SECTION =
  /^(?:verification results|(?:\w+ )?checklist|description|what changed|changes|related(?: issues)?|breaking changes|must[- _]haves|dependencies|relationships):?$/i;
const FOOTER =
  /^(?:(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?|refs?|depends on|blocked by|part of):? [\w./-]{0,100}#\d|generated (?:with|by) (?!.?signalbox)|co-authored-by:|signed-off-by:|cc @)/i;

/** Without the emoji, box or number that leads it. */
export function undecorated(text: string): string {
  return text.replace(DECORATION, '');
}

export function isTitle(line: Line): boolean {
  const text = undecorated(line.text);
  const match = isOwnWords(line) && !line.startsItem ? TITLE.exec(text) : null;
  return match !== null && (line.kind !== 'text' || line.isBold === true || match[0] === text);
}

export function readLabel(line: Line): { name: FieldName; rest: string } | undefined {
  if (!isOwnWords(line)) return undefined;
  const text = undecorated(line.text);
  for (const [name, pattern] of FIELDS) {
    const match = pattern.exec(text);
    if (!match) continue;
    const rest = text.slice(match[0].length).trim();
    // In "✅ Command: `npm test`" the mark belongs to the command.
    const mark = name === 'commands' && rest ? line.text.slice(0, -text.length) : '';
    return { name, rest: `${mark}${rest}` };
  }
  return undefined;
}

/** What belongs to the pull request and not to the evidence, at whatever depth it is written. */
export function isOtherMatter(line: Line): boolean {
  if (!isOwnWords(line) || line.depth > 0) return false;
  const text = undecorated(line.text);
  return FOOTER.test(text) || OTHER_SECTION.test(text);
}
