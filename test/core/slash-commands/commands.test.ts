import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../../../src/core/slash-commands/commands/index.ts';
import { readCommands } from '../../../src/core/slash-commands/read-commands.ts';

it('gives each word to one command', () => {
  const words = COMMANDS.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  expect(words).toEqual([...new Set(words)]);
});

describe.each(COMMANDS)('/$name', ({ name, aliases = [] }) => {
  it('is read by its name and its aliases in any case, unless it is disabled', () => {
    for (const word of [name, name.toUpperCase(), ...aliases]) {
      expect(readCommands(`/${word} a b`)).toEqual([{ name, argument: 'a b' }]);
      expect(readCommands(`/${word} a b`, [name])).toEqual([]);
    }
  });
});
