/** Words that can go without changing what a sentence claims. */
const GRAMMAR = new Set(
  'a an the is are was were be been being get gets got do does did has have will shall should must can could may able now it its their they them that which s correctly properly successfully always all any every each'.split(
    ' ',
  ),
);
const JOINTS = new Set(
  'to of in on at for with by via from as and then when if using through into upon per'.split(' '),
);
const NEGATIONS = new Set('not no never without none nobody nothing neither unable non'.split(' '));
/** Adding or dropping one of these makes another claim. */
const DECISIVE = new Set(
  'not only before after except unless until over under above below more less some sometimes partially mostly rarely fail'
    .split(' ')
    .map(stem),
);
const SYNONYMS = new Map(
  [
    'reject refuse deny denied denies',
    'allow permit',
    'show shown display',
    'delete remove',
    'send sent',
    'return respond',
    'store save persist',
    'email mail',
    'write written wrote',
    'hide hidden',
    'keep kept',
    'minute min',
    'second sec',
    'config configuration',
    'doc documentation',
    ...'zero one two three four five six seven eight nine ten'
      .split(' ')
      .map((word, number) => `${number} ${word}`),
  ].flatMap((line) =>
    line.split(' ').map((word, _index, [first = '']) => [stem(word), stem(first)] as const),
  ),
);

function stem(word: string): string {
  if (word.length <= 3 || /\d/.test(word)) return word;
  return word
    .replace(/ie[sd]$/, 'y')
    .replace(/(?<!s)s$/, '')
    .replace(/(?<=...)(?:ing|ed|(?<=[st])ion)$/, '')
    .replace(/(?<=..)e$/, '')
    .replace(/(.)\1$/, '$1');
}

export interface Wording {
  /** In order, with prepositions. */
  sequence: string[];
  words: ReadonlySet<string>;
  negations: number;
}

export function readWording(text: string): Wording {
  const written =
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\b(?:cannot|can['’]t|won['’]t)|n['’]t\b/g, ' not')
      .replace(/\bno longer\b/g, 'not')
      .replace(/\b(log|sign)(?:s|g?ed|g?ing)?[ -](in|out|up)\b/g, '$1$2')
      .match(/\d+(?:\.\d+)*|[\p{L}\p{M}]+|[<>]=?/gu) ?? [];
  const sequence = written
    .filter((word) => !GRAMMAR.has(word))
    .map((word) =>
      NEGATIONS.has(word) ? 'not' : JOINTS.has(word) ? word : (SYNONYMS.get(stem(word)) ?? stem(word)),
    );
  const words = new Set(sequence.filter((word) => !JOINTS.has(word)));
  return { sequence, words, negations: sequence.filter((word) => word === 'not').length };
}

/** "Admins can delete users" has the same words as "Users can delete admins". */
function swapsRoles({ sequence: a }: Wording, said: Wording): boolean {
  const b = said.sequence.filter((word) => a.includes(word)).slice(0, a.length);
  if (a.length !== b.length) return false;
  const [first = 0, second = 0, third] = a.flatMap((word, index) => (word === b[index] ? [] : index));
  const isList = second - first === 2 && a[first + 1] === 'and';
  return (
    third === undefined && second - first > 1 && !isList && a[first] === b[second] && a[second] === b[first]
  );
}

/**
 * How closely `said` restates `claim`, up to 1, or 0 if it says something else. It may add detail or leave
 * out one word in four. It may not put one word for another: that is how different claims differ.
 */
export function likeness(claim: Wording, said: Wording): number {
  if (claim.negations !== said.negations || said.words.size < claim.words.size * 0.75) return 0;
  const missing: string[] = [];
  const mayMiss = Math.min(claim.words.size / 4, Math.max(0, claim.words.size - said.words.size));
  for (const word of claim.words) {
    if (!said.words.has(word) && missing.push(word) > mayMiss) return 0;
  }
  const shared = claim.words.size - missing.length;
  const added = [...said.words].filter((word) => !claim.words.has(word));
  if (shared === 0 || added.length > Math.max(3, shared) || (missing.length > 0 && added.length > 0))
    return 0;
  if (
    missing.some((word) => /^[\d<>]/.test(word)) ||
    [...missing, ...added].some((word) => DECISIVE.has(word))
  )
    return 0;
  return swapsRoles(claim, said) ? 0 : shared / (claim.words.size + added.length);
}

const OPPOSITES = [
  'accept reject',
  'allow reject',
  'allow block',
  'valid invalid',
  'valid expired',
  'show hide',
  'enable disable',
  'succeed fail',
  'pass fail',
  'open close',
  'add delete',
  'keep delete',
  'include exclude',
  'true false',
  'before after',
  'above below',
  'more less',
].map((pair) => pair.split(' ').map(stem));

/** Whether a sentence with much the same words says something else: by a negation, a number or an opposite. */
export function contradicts(claim: Wording, said: Wording): boolean {
  const missing = [...claim.words].filter((word) => !said.words.has(word));
  const added = [...said.words].filter((word) => !claim.words.has(word));
  const hasNumber = (words: string[]): boolean => words.some((word) => /^\d/.test(word));
  return (
    claim.negations > 0 !== said.negations > 0 ||
    (hasNumber(missing) && hasNumber(added)) ||
    swapsRoles(claim, said) ||
    OPPOSITES.some((pair) => [missing, added].every((words) => pair.some((word) => words.includes(word))))
  );
}

export function sharedWords(a: Wording, b: Wording): number {
  return [...a.words].filter((word) => b.words.has(word)).length;
}
