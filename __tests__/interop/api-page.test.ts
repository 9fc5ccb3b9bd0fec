import { createApp } from '../../examples/bookshelf/app';
import { openDatabase } from '../../examples/bookshelf/database';
import { serve } from '../support/http';
import { launchChromium } from './programs';

let browser;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());

test("the bookshelf's page lists the routes and runs one, with no other server", async () => {
  const home = await serve(createApp(openDatabase(':memory:')));
  const page = await browser.newPage({ viewport: { width: 760, height: 640 } });
  const foreign = [];
  await page.route(
    (url) => url.origin !== home,
    (route) => (foreign.push(route.request().url()), route.abort()),
  );
  await page.goto(`${home}/docs/`);
  await page.getByText('Download a cover').waitFor();
  // SCREENSHOT=docs/api-page.png renews the manual's picture.
  if (process.env.SCREENSHOT)
    await page.screenshot({
      path: process.env.SCREENSHOT,
      fullPage: true,
      clip: { x: 0, y: 90, width: 760, height: 640 },
    });

  await page.getByText('List books').click();
  await page.getByRole('button', { name: 'Try it out' }).click();
  await page.getByRole('button', { name: 'Execute' }).click();
  const shown = await page.locator('.live-responses-table .highlight-code code').first().innerText();
  expect([JSON.parse(shown), foreign]).toEqual([{ total: 0, books: [] }, []]);
});
