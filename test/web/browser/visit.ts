import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { tempDir } from '../../support/cli.ts';
import { launchChromium } from './chromium.ts';

/** Opens HTML as a file. A request for anything else, or an error on the console, fails the test. */
export function visitor(): (html: string, options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser | undefined;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async (html, options) => {
    const file = join(tempDir(), 'page.html');
    writeFileSync(file, html);
    const url = pathToFileURL(file).href;
    const page = await (browser as Browser).newPage({
      viewport: { width: 1400, height: 900 },
      offline: true,
      ...options,
    });
    page.setDefaultTimeout(20_000);
    const faults: string[] = [];
    page.on('request', (request) => request.url() === url || faults.push(`request: ${request.url()}`));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}
