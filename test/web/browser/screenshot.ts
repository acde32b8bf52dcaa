// Remakes the pictures in docs/images. Chromium needs an emoji font, such as fonts-noto-color-emoji.
import MarkdownIt from 'markdown-it';
import { reportPage } from '../../../src/web/page.ts';
import { playStory, type Scene } from '../../demo/story.ts';
import { launchChromium } from './chromium.ts';
import { shopReport } from './shop.ts';

const STYLE = `
  body { margin: 0; font: 14px/1.5 "Liberation Sans", Arial, sans-serif; color: #1f2328; background: #fff }
  main { display: grid; grid-template-columns: 336px 1fr; gap: 16px; padding: 12px; align-items: start }
  section { border: 1px solid #d1d9e0; border-radius: 6px; overflow: hidden }
  section + section { margin-top: 16px }
  header { padding: 8px 14px; background: #f6f8fa; border-bottom: 1px solid #d1d9e0; color: #59636e }
  header b { color: #1f2328 }
  article { padding: 0 14px }
  h4, p, ol, ul, table { margin: 10px 0 }
  ol, ul { padding-left: 24px }
  li + li { margin-top: 4px }
  a { color: #0969da; text-decoration: none }
  code { font: 12px "Liberation Mono", monospace; padding: 2px 4px; border-radius: 4px; background: #eff1f3 }
  table { border-collapse: collapse }
  th, td { border: 1px solid #d1d9e0; padding: 3px 10px; text-align: left }
`;

const markdown = new MarkdownIt({ html: true });
const card = (header: string, text: string) =>
  `<section><header>${header}</header><article>${markdown.render(text)}</article></section>`;

/** The answer to `/prioritize` and the failed check's comment, exactly as the App posts them in the demo. */
async function postsPage(): Promise<string> {
  const writes: Scene['writes'] = [];
  await playStory((scene) => writes.push(...scene.writes));
  const posted = (words: string): string => {
    const found = writes.find(({ body }) => body?.body?.includes(words));
    if (!found) throw new Error(`The demo posted no comment with "${words}".`);
    return found.body.body;
  };
  return `<style>${STYLE}</style><main><div>
    ${card('<b>maintainer</b> commented', '/prioritize')}
    ${card('<b>signalbox</b> answered', posted('#### Ready'))}
  </div>${card('<b>signalbox</b> commented on a pull request', posted('things to fix'))}</main>`;
}

const browser = await launchChromium();

const posts = await browser.newPage({ viewport: { width: 1120, height: 400 } });
await posts.setContent(await postsPage());
await posts.locator('main').screenshot({ path: 'docs/images/posts.png' });

const report = await browser.newPage({ viewport: { width: 1440, height: 760 } });
await report.setContent(reportPage(await shopReport()));
const plan = await report.locator('#plan').boundingBox();
const clip = { x: 0, y: 0, width: 1440, height: plan ? plan.y + plan.height + 16 : 1400 };
await report.screenshot({ path: 'docs/images/report.png', fullPage: true, clip });

await browser.close();
