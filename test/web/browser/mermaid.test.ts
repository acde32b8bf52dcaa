// Mermaid needs a DOM even to parse, so these run in the browser.
import { expect, it } from 'vitest';
import { shorten } from '../../../src/lib/text/words.ts';
import { fromRows, type Row } from '../../support/cli.ts';
import { HOSTILE_TITLES, numbered } from '../page-support.ts';
import { visitor } from './visit.ts';

const visit = visitor();

const WRITERS: [string, (rows: Row[]) => Promise<string>][] = [
  ['graph --mermaid', async (rows) => (await fromRows(rows, ['graph', '--mermaid'])).out],
  [
    'report',
    async (rows) => /^```mermaid\n(.*?)^```/ms.exec((await fromRows(rows, ['report'])).out)?.[1] ?? '',
  ],
];

/** The captions that Mermaid draws, under its default limits. */
async function draw(source: string): Promise<string[]> {
  const page = await visit('<!doctype html><body></body>');
  await page.addScriptTag({ path: 'node_modules/mermaid/dist/mermaid.min.js' });
  await page.evaluate(async (text) => {
    await mermaid.parse(text);
    document.body.innerHTML = (await mermaid.render('diagram', text)).svg;
  }, source);
  expect(await page.locator('img, a').count()).toBe(0);
  return page.locator('.node').allTextContents();
}

it.each(WRITERS)('%s keeps markup in titles as text', async (_, write) => {
  const rows = HOSTILE_TITLES.map((title, index) => ({
    number: index + 1,
    title,
    body: index > 0 ? `Depends on #${index}` : '',
  }));
  const captions = (await draw(await write(rows))).join('\n');
  for (const { number, title } of rows) expect(captions).toContain(`#${number} ${shorten(title, 32)}`);
});

it.each(WRITERS)('%s is still drawn at its caps', async (_, write) => {
  const above = (number: number) =>
    [1, 2, 3, 4].filter((step) => step < number).map((step) => `Depends on #${number - step}`);
  const source = await write(
    numbered(600, (number) => above(number).join('\n')).map((row) => ({ ...row, title: '|'.repeat(80) })),
  );
  const captions = await draw(source);
  expect(captions.length).toBeGreaterThan(10);
  expect(captions).toHaveLength(source.split(':::').length - 1);
});
