import { decodeText } from '../text/decode.ts';
import { likelyMeant } from '../text/words.ts';

const SETTING = /(?:^|[{,])[ \t]*["']?([a-z]{5,9})["']?[ \t]*[:=][ \t]*["']?(\w*)/gim;

/**
 * What a file says about observing, whether or not it is valid. Undefined if it says nothing. A slip in
 * the key or the value counts as yes, since a mistake must not lead to the writes that were to be avoided.
 */
export function asksToObserve(bytes: Uint8Array): boolean | undefined {
  const text = decodeText(bytes).text.replaceAll('\u00a0', ' ').replace(/#.*/g, '');
  const values = [...text.matchAll(SETTING)].flatMap(([, key = '', value = '']) =>
    likelyMeant(key.toLowerCase(), ['observe']) ? value : [],
  );
  return values.length > 0 ? values.some((value) => !/^(?:false|no|off)$/i.test(value)) : undefined;
}
