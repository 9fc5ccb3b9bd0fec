import { join } from 'node:path';
import express from 'express';
import { app as wiki } from '../../../examples/wiki/app';
import { pages } from '../../../examples/wiki/pages';
import { serve } from '../../support/http';
import { launchChromium } from './programs';

let browser, context, page, home, requests;
const blankPage = (_req, res) => res.send('<!doctype html><title>Test</title><body>');

beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());
afterEach(() => context.close());

/** Opens a page on the wiki's own origin, and logs in there with the client as it is shipped. */
beforeEach(async () => {
  requests = [];
  const record = (req, res, next) => {
    res.on('finish', () => requests.push({ method: req.method, hasCookie: Boolean(req.headers.cookie) }));
    next();
  };
  const client = express.static(join(__dirname, '../../../dist/client/esm'));
  home = await serve(express().get('/', blankPage).use('/client', client).use('/json', record).use(wiki));
  context = await browser.newContext();
  page = await context.newPage();
  await page.goto(home);
  // As text, since Jest would rewrite the import.
  await page.evaluate(`import('/client/index.js').then(({ createClient }) => {
    window.client = createClient({ url: '/json' });
    return client.call('login', { name: 'alice', password: 'demo' });
  })`);
  requests.length = 0;
});

function loadScript(src) {
  return new Promise((resolve, reject) => {
    window.show = resolve;
    document.body.append(Object.assign(document.createElement('script'), { src, onerror: reject }));
  });
}

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
}

test('the client runs in a page, with the login cookie', async () => {
  expect(await page.evaluate("client.call('whoami')")).toEqual({
    name: 'alice',
    authToken: expect.any(String),
  });
  const caught = "client.call('wiki/get/Nope').catch(({ name, code, text }) => ({ name, code, text }))";
  expect(await page.evaluate(caught)).toEqual({
    name: 'ClientError',
    code: 3006,
    text: 'No page named Nope',
  });
});

test('sendBeacon JSON is parsed', async () => {
  await page.evaluate(() =>
    navigator.sendBeacon('/json/wiki/create', '{"payload":{"name":"Beacon","content":"é"}}'),
  );
  await until(() => requests.length === 1);
  expect(pages.get('Beacon')).toMatchObject({ content: 'é', user: 'alice' });
});

// Another port is another origin but the same site, so the browser does send the SameSite cookie.
describe('a page of another origin', () => {
  beforeEach(async () => page.goto(await serve(express().get('/', blankPage))));

  test('gets a success and an error through a script tag', async () => {
    expect(await page.evaluate(loadScript, `${home}/json/wiki/get/Home?jsonp=show`)).toMatchObject({
      payload: { name: 'Home' },
    });
    expect(await page.evaluate(loadScript, `${home}/json/nope?jsonp=show`)).toMatchObject({
      resultCode: 'FOSSIL-1102',
    });
  });

  test("cannot read the user's data by JSONP", async () => {
    expect((await page.evaluate(loadScript, `${home}/json/whoami?jsonp=show`)).payload).toEqual({
      name: 'nobody',
    });
    expect((await page.evaluate(loadScript, `${home}/json/user/list?jsonp=show`)).resultCode).toBe(
      'FOSSIL-2001',
    );
    expect(requests).toEqual(Array(2).fill({ method: 'GET', hasCookie: true }));
  });

  test("cannot create a page with the user's cookie", async () => {
    await page.evaluate(async (url) => {
      const body = '{"payload":{"name":"Forged"}}';
      const request = { method: 'POST', mode: 'no-cors', credentials: 'include' };
      navigator.sendBeacon(url, body);
      for (const sent of [body, new Blob([body]), new URLSearchParams({ name: 'Forged' }), undefined]) {
        await fetch(url, { ...request, body: sent }).catch(() => undefined);
      }
      await fetch(url, { ...request, method: 'GET' }).catch(() => undefined);
    }, `${home}/json/wiki/create?name=Forged`);
    await until(() => requests.length === 6);
    expect(requests.filter(({ hasCookie }) => hasCookie)).toHaveLength(6);
    expect(pages.has('Forged')).toBe(false);
  });
});
