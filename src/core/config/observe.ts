import { decodeText } from '../../lib/text/decode.ts';
import { likelyMeant } from '../../lib/text/words.ts';

const SETTING = /(^|^[ \t]+|[{,][ \t]*)["']?([a-z]{5,9})["']?[ \t]*[:=][ \t]*["']?(\w+)/gim;
const YES = /^(?:true|yes|on)$/i;
const NO = /^(?:false|no|off)$/i;

/**
 * What a file says about observing, whether or not it is valid. Undefined if it says nothing. A slip in
 * the key or the value counts as yes, since a mistake must not lead to the writes that were to be avoided.
 */
export function asksToObserve(bytes: Uint8Array): boolean | undefined {
  const text = decodeText(bytes).text.replaceAll('\u00a0', ' ').replace(/#.*/g, '');
  const values = [...text.matchAll(SETTING)].flatMap(([, indent, key = '', value = '']) => {
    // Inside a section the key may be a name of the repository's own, such as a component's.
    const isSetting = indent === '' || YES.test(value) || NO.test(value);
    return isSetting && likelyMeant(key.toLowerCase(), ['observe']) ? value : [];
  });
  return values.length > 0 ? values.some((value) => !NO.test(value)) : undefined;
}
