import { expect, it } from 'vitest';
import { fromRows } from '../../support/cli.ts';

const rows = [
  { number: 1, title: 'Schema', state: 'CLOSED', body: 'Blocks #2' },
  { number: 2, title: 'Endpoint', body: 'Part of #4\nRelated to #2 and Acme/Docs#9' },
  { number: 3, title: 'Page', body: 'Depends on #2 and #77' },
  { number: 4, title: 'Search' },
  { number: 5, title: 'Alone' },
];

it('gives edges as declared, also to what is unknown', async () => {
  const { nodes, edges } = (await fromRows(rows, ['graph', '--json'])).json();
  expect(edges.map(({ from, type, to }) => `${from} ${type} ${to}`)).toEqual([
    '#1 blocks #2',
    '#2 child_of #4',
    '#2 related_to acme/docs#9',
    '#3 depends_on #2',
    '#3 depends_on #77',
  ]);
  expect(nodes.map(({ ref, standing, state }) => `${ref} ${standing ?? state}`)).toEqual([
    '#1 closed',
    '#2 ready',
    '#3 blocked',
    '#4 container',
    '#5 ready',
    '#77 absent',
    'acme/docs#9 absent',
  ]);
});

it('prints the part around one issue', async () => {
  expect((await fromRows(rows, ['graph', '#2', '--depth', '1'])).out).toMatchInlineSnapshot(`
    "#2 Endpoint (ready)
      depends on  #1           Schema  (done)
      part of     #4           Search  (parent)
      related to  acme/docs#9          (not in the file)
      blocks      #3           Page    (blocked)
    "
  `);
  expect((await fromRows(rows, ['graph', '5'])).out).toContain('#5 has no relationships');
  expect(await fromRows(rows, ['graph', '6'])).toMatchObject({
    code: 2,
    err: expect.stringContaining('no issue #6'),
  });
});

it('writes Mermaid, cut to what GitHub draws', async () => {
  expect(
    (await fromRows(rows, ['graph', '3', '--depth', '1', '--format', 'Mermaid'])).out,
  ).toMatchInlineSnapshot(`
    "flowchart TD
      n0["#35;3 Page<br>blocked"]:::waiting
      n1["#35;2 Endpoint<br>ready"]:::ready
      n2["#35;77<br>not in the file"]:::waiting
      n1 --> n0
      n2 --> n0
      classDef waiting fill:#ffebe9,stroke:#cf222e,color:#1f2328
      classDef ready fill:#dafbe1,stroke:#1a7f37,color:#1f2328
      style n0 stroke-width:4px
    "
  `);
  const long = Array.from({ length: 600 }, (_, index) => ({
    number: index + 2,
    title: '"'.repeat(80),
    body: `Depends on #${index + 1}`,
  }));
  const { out, err } = await fromRows(long, ['graph', '--mermaid']);
  expect(out.length).toBeLessThan(50_000);
  expect(err).toContain('451 issues and 451 relationships are left out');
});
