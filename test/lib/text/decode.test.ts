import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { decodeText } from '../../../src/lib/text/decode.ts';

it.each(['“Quoted” – it’s €5…', '„Fuß“ und Maß…', '« café\u00a0» l’été', 'THE CAFÉ’S MENU à la carte'])(
  'reads %j in Windows-1252',
  (text) => {
    expect(decodeText(iconv.encode(text, 'windows-1252'))).toMatchObject({ text, encoding: 'windows-1252' });
  },
);

it('keeps UTF-8 around a stray byte, and names its line', () => {
  const part = fc.string({
    unit: fc.constantFrom('a', ' ', '\n', 'é', 'ß', 'ж', '日', '✅', '🙂'),
    maxLength: 20,
  });
  fc.assert(
    fc.property(part, part, fc.constantFrom('ë', '’', '€'), (before, after, stray) => {
      const [start, end] = [`\ufeffüber ${before} `, ` ${after}`];
      const bytes = Buffer.concat([
        Buffer.from(start),
        iconv.encode(stray, 'windows-1252'),
        Buffer.from(end),
      ]);
      expect(decodeText(bytes)).toEqual({
        text: start.slice(1) + stray + end,
        encoding: 'mixed',
        guess: expect.stringContaining(`line ${before.split('\n').length},`),
      });
    }),
    { seed: 15, numRuns: 300 },
  );
});

it('keeps a tick that was pasted into a file in Windows-1252', () => {
  const bytes = Buffer.concat([iconv.encode('Größe für Maß… ', 'windows-1252'), Buffer.from('✅')]);
  expect(decodeText(bytes).text).toBe('Größe für Maß… ✅');
});
