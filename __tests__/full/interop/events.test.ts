import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import express from 'express';
import { errors, respondWithEvents, restApi } from 'express-envelope';
import { serve } from '../../support/http';
import { launchChromium } from './programs';

const root = join(__dirname, '../../..');
const manual = readFileSync(join(root, 'docs/client.md'), 'utf8');
const [recipe] = /const source = new EventSource[^<]+/.exec(manual);

const watchJob = respondWithEvents(function* (req) {
  if (req.params.id === 'missing') throw errors.NotFound('No such job');
  yield { event: 'progress', data: { percent: '½ 😀' }, id: 17 };
  if (req.params.id === 'failing') throw errors.Conflict('The job was cancelled');
});

let browser, page;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());
afterEach(() => page.close());
beforeEach(async () => {
  const api = restApi();
  const app = express()
    .get('/', (_req, res) => res.send('<!doctype html><title>Test</title>'))
    .use('/client', express.static(join(root, 'dist/client/esm')))
    .all('/api/jobs/:id/events', api.before, watchJob, api.after);
  page = await browser.newPage();
  await page.goto(await serve(app));
});

test.each([
  ['7', ['½ 😀', 'end']],
  ['failing', ['½ 😀', 'The job was cancelled', 'error']],
  ['missing', ['The connection failed', 'error']],
])("the manual's EventSource reads job %s, and is closed after it", async (id, shown) => {
  const outcome = await page.evaluate(`new Promise((resolve) => {
    const shown = [];
    const console = { log: (line) => shown.push(line) };
    ${recipe.replace('/7/', `/${id}/`)}
    const finish = ({ type }) => resolve({ shown: [...shown, type], isClosed: source.readyState === source.CLOSED });
    source.addEventListener('end', finish);
    source.addEventListener('error', finish);
  })`);
  expect(outcome).toEqual({ shown, isClosed: true });
});

const progress = { event: 'progress', data: { percent: '½ 😀' }, id: '17' };

test.each([
  ['7', [progress]],
  ['failing', [progress, ['ClientError', 409, 'The job was cancelled']]],
  ['missing', [['ClientError', 404, 'No such job']]],
])('client.events reads job %s in a page, by POST', async (id, expected) => {
  // As text, since Jest would rewrite the import.
  const got = await page.evaluate(`import('/client/index.js').then(async ({ createClient }) => {
    const client = createClient({ url: '/api', requestEnvelope: false });
    const got = [];
    try {
      for await (const event of client.events('jobs/${id}/events', {})) got.push(event);
    } catch ({ name, status, text }) {
      got.push([name, status, text]);
    }
    return got;
  })`);
  expect(got).toEqual(expected);
});
