export const PASS_SIGN =
  /[✅✔✓☑🟢]|:(?:white_check_mark|heavy_check_mark|ballot_box_with_check|check_mark|green_circle):|\[[xX]\]/gu;
export const FAIL_SIGN =
  /[❌✗✘✖❎🔴🚫⛔]|:(?:x|cross_mark|heavy_multiplication_x|negative_squared_cross_mark|red_circle|no_entry):/u;
export const OPEN_SIGN = /[⚠⏳❓⬜🟡⏭🚧]|:(?:warning|hourglass|question|construction):|\[ \]/u;

/** `open` is left for a person to check or decide. */
export type Mark = 'passed' | 'failed' | 'open';

/** A list of words, or of their beginnings where they end in `*`. */
const words = (list: string): RegExp =>
  new RegExp(`^(?:${list.replaceAll('*', String.raw`\p{L}*`)})(?![\\p{L}\\d])`, 'iu');

const OPEN = words(
  '(?:needs?|requires?|awaiting|pending) (?:a )?(?:human|manual)|human(?! (?:verified|approved|confirmed))|manual(?! pass)|uncertain|unclear|unknown|pending|deferred|skip*|n/a|not applicable|unverifi*|untested|not (?:yet )?(?:tested|run|checked)|present behavior unverified' +
    '|offen|unklar|manuell*|pendiente|pendente|incert*|incierto|humain*|humano|en attente|требует*|вручную|待*|需*|要確認|保留|보류|수동',
);
const FAILED = words(
  'fail*|partial*|partly|gaps?(?! (?:closed|resolved|fixed))|missing|stub|blocked|broken|incomplete|unmet|regress*|not (?:yet )?(?:verified|met|satisfied|implemented|wired|achieved|done|passed)' +
    '|fehlgeschlagen|fehlt|teilweise|nicht \\p{L}+|fall[oóia]*|falh*|parcial*|n(?:o|ão|on) (?:verifi|vérifi|cumpl|conform)*|échec|échou*|partiel*|parzial*|mislukt|niet \\p{L}+|częściowo|провал*|частично|не \\p{L}+|失败*|失敗*|未*|不合格|不通过|部分*|一部*|실패|부분*|미충족',
);
const PASSED = words(
  'verified|pass|passe[ds]|passing|ok|met|satisfied|confirmed|achieved|approved|accepted|complete|completed|done|wired|resolved|closed|fixed|human (?:verified|approved|confirmed)|gaps? (?:closed|resolved|fixed)' +
    '|verifiziert|bestanden|erfüllt|bestätigt|verificad*|verificat[oa]|aprobad*|aprovad*|cumplid*|vérifié*|validé*|réussi*|geverifieerd|zweryfikowan*|подтвержд*|проверен*|пройден*|выполнен*|已*|通过|通過|验证通过|合格|検証済*|確認済*|達成|통과|검증*|확인됨',
);

/** What a status cell or a status line says. Its first word decides, and else its sign. */
export function markOf(written: string): Mark | undefined {
  // In "FAILED → VERIFIED", the last is the present one.
  const status = /^[^(]{1,30}?(?:→|->)(.*)/.exec(written)?.[1] ?? written;
  const text = status
    .replace(/\[[xX ]\]|:\w+:/g, '')
    .replace(/^[^\p{L}]+/u, '')
    .replace(/[_-]/g, ' ');
  const lead = status.trimStart().slice(0, 30);
  if (OPEN.test(text)) return 'open';
  if (FAILED.test(text) || /^no\W*$/i.test(text)) return 'failed';
  if (lead.search(FAIL_SIGN) === 0) return 'failed';
  if (PASSED.test(text) || /^yes\W*$/i.test(text) || lead.search(PASS_SIGN) === 0) return 'passed';
  return lead.search(OPEN_SIGN) === 0 || lead.startsWith('?') ? 'open' : undefined;
}

/** A pass that comes with a reservation, as in "VERIFIED (partial)". */
export function hasReservation(status: string): boolean {
  return /partial|caveat|warning|overrid|deviation|needs? human|\? ?human|⚠/i.test(status);
}
