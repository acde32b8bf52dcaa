import { expect, it } from 'vitest';
import { remoteWith } from '../../support/agents.ts';
import { SPEC } from '../../support/pulls.ts';

const FIELDS = 'depends_on: [#2]\nfiles: [src/a.ts]\nmust_haves:\n  artifacts: [src/a.ts]\n';

const FRONT_MATTER = {
  'a clean file': `---\n${FIELDS}---\n# Spec\n`,
  'a blank first line': `\n---\n${FIELDS}---\n# Spec\n`,
  'a byte order mark and CRLF': `\uFEFF\n---\n${FIELDS}---\n# Spec\n`.replaceAll('\n', '\r\n'),
  'dots that close it': `---\n${FIELDS}...\n# Spec\n`,
};

const REAL = `## Dependencies\n\n- #2\n\n## Files\n\n- src/a.ts\n\n## Proof\n\n~~~yaml\nmust_haves:\n  artifacts: [src/a.ts]\n~~~\n`;
const EXAMPLE = '## Dependencies\n- #3\n## Files\n- src/example.ts\n';

const FENCES = {
  'a shorter fence inside a longer one': `\`\`\`\`md\n\`\`\`\n${EXAMPLE}\`\`\`\`\n${REAL}`,
  'a fence with a language, which closes nothing': `~~~md\n~~~js\n${EXAMPLE}~~~\n${REAL}`,
  'inline code of three backticks': `\`\`\`a\`\`\` is code.\n\n${REAL}`,
  'a fence that ends with its list item': `- Run:\n  \`\`\`\n  make\n\n${REAL}`,
  'a fence in indented code': `Example:\n\n    \`\`\`\n\n${REAL}`,
  'a comment opener in a fence': `\`\`\`html\n<!-- open\n\`\`\`\n\n${REAL}`,
};

const SPECS = Object.entries({ ...FRONT_MATTER, ...FENCES });

it.each(SPECS)('reads the dependencies, locks and must_haves of a spec with %s', async (_, text) => {
  const { clone, setIssues } = remoteWith([{ number: 1 }, { number: 2 }, { number: 3 }], { [SPEC]: text });
  const { as, run } = clone();
  expect((await as('ada', ['claim', '1'])).err).toBe('#1 is blocked. It waits on #2.\n');

  setIssues([{ number: 1 }, { number: 2, state: 'CLOSED' }]);
  expect((await as('ada', ['claim', '1'])).json().files).toEqual(['src/a.ts']);

  const { rules } = (await run(['check', '--only', 'must-haves', '--spec', SPEC, '--json'])).json();
  expect(rules[0].findings).toMatchObject([{ code: 'artifact-missing' }]);
});
