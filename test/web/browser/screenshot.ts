// Remakes docs/report.png.
import { reportPage } from '../../../src/web/page.ts';
import { launchChromium } from './chromium.ts';
import { shopReport } from './shop.ts';

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1440, height: 760 } });
await page.setContent(reportPage(await shopReport()));
const plan = await page.locator('#plan').boundingBox();
const height = plan ? plan.y + plan.height + 16 : 1400;
await page.screenshot({ path: 'docs/report.png', fullPage: true, clip: { x: 0, y: 0, width: 1440, height } });
await browser.close();
