import type { Command } from 'commander';

/** Each command and alias, alone and with each of its flags: `state get`, `state get --json`. */
export function commandNames(parent: Command, path: string[] = []): string[] {
  return parent.commands.flatMap((command) =>
    [command.name(), ...command.aliases()].flatMap((name) => {
      const words = [...path, name];
      const flags = command.options.flatMap(({ short, long }) => [short, long]).filter(Boolean);
      return [
        words.join(' '),
        ...flags.map((flag) => [...words, flag].join(' ')),
        ...commandNames(command, words),
      ];
    }),
  );
}

/** The dotted path of every key that a JSON Schema names. */
export function keyNames(schema, path: string[] = []): string[] {
  const inner = [schema.items, schema.additionalProperties, ...(schema.anyOf ?? [])].filter(Boolean);
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, value]) => [
      [...path, key].join('.'),
      ...keyNames(value, [...path, key]),
    ]),
    ...inner.flatMap((part) => keyNames(part, path)),
  ];
}

export function actionNames(action): string[] {
  return ['inputs', 'outputs'].flatMap((side) => Object.keys(action[side]).map((name) => `${side}.${name}`));
}
