import { CHECKED, NOTHING_SEEN, PRAISE } from './specifics.ts';

/** Words that could stand in a report on any change at all. */
const STOCK = new Set(
  `all also and any are been both but did does each every everything for from had has have its myself not our own that the
  then there these this those was were with without against using via yes again now still several multiple various many
  some few times minutes hours fully end hand test tests testing check checks run runs running pass passes passed passing
  successful success correct expected intended change changes code fix fixes fixed feature functionality implementation
  logic behavior behaviour flow flows issue issues bug bugs problem problems error errors regression regressions resolved
  result results case cases edge scenario scenarios thing things new existing real actual live local manual dev development
  staging production prod environment machine laptop computer side browser app application api service branch ready safe`.split(
    /\s+/,
  ),
);
const MIN_OWN_WORDS = 2;

/** Whether a report says what was checked, or on what: "verified on a virtual testbed", and not "verified locally". */
export function saysMoreThanVerdict(sentence: string): boolean {
  if (
    PRAISE.test(sentence.replace(/\bas (?:expected|intended)\b/gi, '')) ||
    /thorough|extensive/i.test(sentence)
  )
    return false;
  const words =
    sentence
      .replace(NOTHING_SEEN, ' ')
      .toLowerCase()
      .match(/[\p{L}\d]{3,}/gu) ?? [];
  const own = words.filter((word) => !STOCK.has(word) && !word.endsWith('ly') && !CHECKED.test(word));
  return new Set(own).size >= MIN_OWN_WORDS;
}
