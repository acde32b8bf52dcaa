import { remark } from 'remark';
import remarkGfm from 'remark-gfm';
import { expect, it } from 'vitest';
import { fromRows } from '../../support/cli.ts';
import { team } from '../../support/team.ts';

const TITLES = [
  'Ping @octocat and @acme/team',
  '<img src=x onerror=alert(1)> <!-- open',
  '](https://evil.example) [x',
  '**bold** `code` ~~gone~~ $x$ | cell',
  'Closes #77, acme/other#5 and GH-6',
  'www.evil.example and https://evil.example',
  'a\n/close\n# heading',
  '"]; click n0 "https://evil.example" ```',
  '\u001b[2J\u202eesrever',
];

function nodesIn(node): { type: string; value?: string; url?: string }[] {
  return [node, ...(node.children ?? []).flatMap(nodesIn)];
}

it('keeps titles, labels and arguments as text in everything that it posts', async () => {
  const { alice, ask, settle, standing } = await team();
  const hub = alice.open({
    title: 'Hub',
    labels: ['priority:`@octocat` <b>'],
    body: 'Depends on #1-#999 @octocat <b>',
  });
  for (const title of TITLES) alice.open({ title, body: `Related to #${hub}` });
  await settle();
  const { answer = '' } = await ask(
    hub,
    '/prioritize 20\n/graph\n/priority @octocat<b>\n/component [x](https://evil.example)',
  );

  const nodes = nodesIn(
    remark()
      .use(remarkGfm)
      .parse(`${answer}\n\n${standing(hub)}`),
  );
  const prose = nodes.flatMap(({ type, value }) => (type === 'text' ? value : [])).join('');
  expect(prose).toContain('<img src=x onerror=alert(1)>');
  expect(prose).not.toMatch(/@\w|#77|other#5|GH-6|^\//m);
  expect(nodes.filter(({ type }) => ['html', 'image', 'delete', 'table'].includes(type))).toEqual([]);
  expect(nodes.filter(({ url }) => url && !url.startsWith('https://github.com/acme/shop/issues/'))).toEqual(
    [],
  );

  const [diagram, ...others] = nodes.filter(({ type }) => type === 'code');
  const captions = diagram.value?.split('\n').filter((line) => line.includes('[')) ?? [];
  expect([captions.length, others]).toEqual([TITLES.length + 1, []]);
  for (const line of captions) expect(line).toMatch(/^ {2}n\d+\["(?:[\w ,.…-]|#\d+;)*<br>[a-z ]+"]:::\w+$/);
});

it('keeps control characters out of the terminal', async () => {
  const rows = TITLES.map((title, index) => ({
    number: index + 1,
    title,
    labels: [`effort:${title}`],
    body: 'Related to #1',
  }));
  for (const command of ['prioritize', 'plan', 'graph']) {
    const { out } = await fromRows(rows, [command]);
    expect(out).toContain('esrever');
    expect(out.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
});
