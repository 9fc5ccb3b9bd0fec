import { createApp } from '../../../examples/bookshelf/app';
import { openDatabase } from '../../../examples/bookshelf/database';
import { send, serve } from '../../support/http';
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

test('a cover is uploaded through the page, after a token is given there', async () => {
  const home = await serve(createApp(openDatabase(':memory:')));
  const json = { name: 'ada', password: 'long enough' };
  await send(home, '/api/users', { json });
  const { token } = (await send(home, '/api/login', { json })).body;
  const emma = { isbn: '9780141439587', title: 'Emma', author: 'Austen' };
  await send(home, '/api/books', { json: emma, headers: { authorization: `Bearer ${token}` } });
  const buffer = Buffer.from('89504e470d0a1a0a00ff', 'hex');

  const page = await browser.newPage();
  await page.goto(`${home}/docs/`);
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  await page.locator('.modal-ux input').fill(token);
  await page.getByRole('button', { name: 'Apply credentials' }).click();
  await page.locator('.modal-ux').getByText('Close', { exact: true }).click();
  await page.getByText('Upload a cover').click();
  await page.getByRole('button', { name: 'Try it out' }).click();
  await page.getByPlaceholder('id').fill('1');
  await page.locator('input[type=file]').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer });
  await page.getByRole('button', { name: 'Execute' }).click();

  const status = await page.locator('.live-responses-table tbody .response-col_status').innerText();
  const stored = await (await fetch(`${home}/api/books/1/cover`)).arrayBuffer();
  expect([status, Buffer.from(stored)]).toEqual(['204', buffer]);
});
