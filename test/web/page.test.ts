import fc from 'fast-check';
import { expect, it } from 'vitest';
import { reachable } from '../../src/lib/collections.ts';
import { CARD } from '../../src/web/graph/data.ts';
import { graphData } from '../../src/web/graph/graph-data.ts';
import { reportPage } from '../../src/web/page.ts';
import { numbered, reportOn } from './page-support.ts';

it("never shows another repository's title", async () => {
  const page = reportPage(
    await reportOn([
      { number: 1, body: 'Depends on acme/vault#7\nPart of acme/vault#8' },
      { number: 7, title: 'Secret blocker', url: 'https://github.com/acme/vault/issues/7' },
      { number: 8, title: 'Secret parent', url: 'https://github.com/acme/vault/issues/8' },
    ]),
  );
  expect(page).toContain('acme/vault#7');
  expect(page).not.toContain('Secret');
});

it('links to web addresses only', async () => {
  const report = await reportOn(numbered(1));
  for (const issue of report.backlog.open) issue.url = 'javascript:alert(1)';
  const detail = [{ type: 'link', url: 'javascript:alert(2)', children: [{ type: 'text', value: 'Look' }] }];
  report.concerns = [{ kind: 'any', heading: 'Any', concerns: [{ ref: undefined, subject: 'a', detail }] }];
  const page = reportPage(report);
  expect(page).toContain('Look');
  expect(page).not.toContain('javascript:');
});

it('keeps a quotation mark in an address inside its attribute', async () => {
  const report = await reportOn(numbered(1));
  const detail = [
    { type: 'link', url: 'https://x.test/" hidden="', children: [{ type: 'text', value: 'Look' }] },
  ];
  report.concerns = [{ kind: 'any', heading: 'Any', concerns: [{ ref: undefined, subject: 'a', detail }] }];
  expect(reportPage(report)).toContain('<a href="https://x.test/&#34; hidden=&#34;">Look</a>');
});

it('calls an epic ready to close only when all its children are done', async () => {
  const page = reportPage(
    await reportOn([
      ...numbered(2),
      { number: 3, body: 'Part of #1', state: 'CLOSED' },
      { number: 4, body: 'Part of #2', state: 'CLOSED' },
      { number: 5, body: 'Part of #2' },
    ]),
  );
  expect(page).toContain('1 of 1 · ready to close');
  expect(page).toContain('1 of 2 · done in');
});

it('draws every issue with no card on another, and implies every dependency in a panel', async () => {
  const issue = fc.record({
    blockers: fc.array(fc.integer({ min: 1, max: 20 }), { maxLength: 4 }),
    parent: fc.nat(12),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(issue, { maxLength: 20, size: 'max' }), async (issues) => {
      const rows = issues.map(({ blockers, parent }, index) => ({
        number: index + 1,
        body: [
          ...blockers.map((other) => `Depends on #${other}`),
          parent % 6 === 1 ? `Part of #${parent}` : '',
        ].join('\n'),
      }));
      const { nodes, panels } = graphData(await reportOn(rows));
      const drawn = new Set(
        panels.flatMap(({ epic, cards }) => [epic ?? [], cards.map(({ node }) => node)].flat()),
      );
      expect(drawn.size).toBe(nodes.length);
      for (const { cards, arrows } of panels) {
        for (const card of cards) {
          const over = cards.filter(
            ({ x, y }) => Math.abs(x - card.x) < CARD.width && Math.abs(y - card.y) < CARD.height,
          );
          expect(over).toEqual([card]);
          const led = reachable([card.node], (node) =>
            arrows.filter(({ to }) => to === node).map(({ from }) => from),
          );
          const near = nodes[card.node].blockers.filter((blocker) =>
            cards.some(({ node }) => node === blocker),
          );
          expect(near.filter((blocker) => !led.has(blocker))).toEqual([]);
        }
      }
    }),
    { seed: 5 },
  );
});

const layerAbove = (number: number) => Math.floor((number - 1) / 20) * 20;

it.each([
  ['unlinked', () => ''],
  ['one chain', (number) => (number > 1 ? `Depends on #${number - 1}` : '')],
  ['one epic', (number) => (number > 1 ? 'Part of #1' : '')],
  [
    'dense layers',
    (number) =>
      number > 20
        ? `Depends on ${Array.from({ length: 20 }, (_, step) => `#${layerAbove(number) - step}`).join(', ')}`
        : '',
  ],
])('states its cut at 10,000 issues: %s', async (_, body) => {
  const page = reportPage(await reportOn(numbered(10_000, body)));
  expect(page).toContain('Left out: 8,000 open issues');
  expect(page.length).toBeLessThan(5_000_000);
});
