import { InputError } from '../../lib/errors.ts';
import { DURATION_HINT, readDuration } from '../../lib/text/duration.ts';

export interface ClaimArguments {
  agent: string | undefined;
  ttl: number | undefined;
  files: string[];
  force: boolean;
}

/** `/claim [as NAME] [for 2h] [GLOB…]`. The CLI's own options work too. */
export function readClaimArguments(argument: string): ClaimArguments {
  const words = argument
    .split(/\s+|=(?<=--\w+=)/)
    .map((word) => word.replace(/^["']|["',]+$/g, ''))
    .filter(Boolean);
  const result: ClaimArguments = { agent: undefined, ttl: undefined, files: [], force: false };
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (/^(?:as|--agent)$/i.test(word)) result.agent = words.shift() ?? '';
    else if (/^(?:for|--ttl)$/i.test(word))
      result.ttl = readDuration(words.shift() ?? '') ?? refuse(`For the lease, ${DURATION_HINT}.`);
    else if (word === '--force') result.force = true;
    else if (/[/*]|\.\w/.test(word)) result.files.push(word);
    else if (!/^(?:--files|this|it|please)[.!]?$/i.test(word))
      refuse('Write it like `/claim as NAME for 2h src/api/**`. Each part is optional.');
  }
  return result;
}

function refuse(message: string): never {
  throw new InputError(message);
}
