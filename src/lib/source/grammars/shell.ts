import { type Grammar, named } from '../grammar.ts';

export const shell: Grammar = {
  name: 'bash',
  languages: ['shell'],
  wrappers: /^(?:declaration_command|if_statement|list)$/,
  declares: {
    function_definition: named('function', () => true),
    variable_assignment: named(
      'variable',
      () => true,
      () => ({ isHidden: true }),
    ),
  },
  imports: {
    command: (node) => {
      const path = /^(?:source|\.)$/.test(node.field('name')?.head ?? '')
        ? node.field('argument')?.head
        : undefined;
      // What comes before the path is mostly the script's own folder.
      const specifier = path?.replace(/["']/g, '').replace(/^(?:.*[)}]|\$\w+)\//, '');
      return specifier ? [{ specifier, kind: 'wildcard' }] : [];
    },
  },
};
