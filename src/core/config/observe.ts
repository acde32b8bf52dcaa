import { readSwitch } from '../../lib/settings/switch.ts';
import { decodeText } from '../../lib/text/decode.ts';
import { likelyMeant } from '../../lib/text/words.ts';

const SETTING = /(^|^[ \t]+|[{,][ \t]*)["']?([a-z]{5,9})["']?[ \t]*[:=][ \t]*["']?(\w+)/gim;

/**
 * What a file says about observing, whether or not it is valid. Undefined if it says nothing. A slip in
 * the key or the value counts as yes, since a mistake must not lead to the writes that were to be avoided.
 */
export function asksToObserve(bytes: Uint8Array): boolean | undefined {
  const text = decodeText(bytes).text.replaceAll('\u00a0', ' ').replace(/#.*/g, '');
  const values = [...text.matchAll(SETTING)].flatMap(([, indent, key = '', value = '']) => {
    // Inside a section the key may be a name of the repository's own, such as a component's.
    const isSetting = indent === '' || readSwitch(value) !== undefined;
    return isSetting && likelyMeant(key.toLowerCase(), ['observe']) ? value : [];
  });
  return values.length > 0 ? values.some((value) => readSwitch(value) !== false) : undefined;
}
