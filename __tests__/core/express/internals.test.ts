// What lib/express takes for granted, shown on plain Express. A failure here names what a new release has changed.
import express from 'express';
import { gate, send, showError } from '../../support/http';

test("chain: next reads a falsy value and 'route' as no error", async () => {
  const app = express()
    .get(
      '/',
      (_req, _res, next) => next('route'),
      (_req, res) => res.json('same route'),
    )
    .use((_req, _res, next) => next(0))
    .use((_req, res) => res.json('went on'));
  expect((await send(app, '/')).body).toBe('went on');
});

test("settle: only Express 5 looks at a handler's promise", async () => {
  const promise = Promise.resolve();
  const then = jest.spyOn(promise, 'then');
  await send(
    express().use((_req, res) => (res.end(), promise)),
    '/',
  );
  expect(then.mock.calls.length).toBe(EXPRESS_MAJOR === 5 ? 1 : 0);
});

test('url: a mount is cut off req.url, which is / at its root, and is put back', async () => {
  const urls = [];
  const note = (req, _res, next) => next(void urls.push(req.url));
  await send(express().use('/in', note).use(note), '/in?a=1');
  expect(urls).toEqual(['/?a=1', '/in?a=1']);
});

test('mount-scope, watch: a router saves req.next on the way in, and restores it after req.baseUrl on the way out', async () => {
  const events = [];
  const spy = (req, _res, next) => {
    for (const key of ['baseUrl', 'next']) {
      let value = req[key];
      Object.defineProperty(req, key, {
        get: () => (events.push(`get ${key}`), value),
        set: (given) => (events.push(`set ${key}`), (value = given)),
      });
    }
    next();
  };
  const app = express().use(
    spy,
    express.Router().use((_req, _res, next) => next()),
    (_req, res) => res.end(),
  );
  await send(app, '/');
  expect(events.flatMap((event, at) => (event === 'set next' ? events[at - 1] : []))).toEqual([
    'get next',
    'set baseUrl',
  ]);
});

test('command-name: req.route has the pattern as it was written, and outlives its router', async () => {
  const app = express()
    .use(
      '/in',
      express.Router().get(['/a/:b'], (_req, _res, next) => next()),
    )
    .use((req, res) => res.json([req.route.path, req.baseUrl]));
  expect((await send(app, '/in/a/1')).body).toEqual([['/a/:b'], '']);
});

test.each(['json', 'send', 'redirect'])(
  "mute: res.%s goes through the response's own methods",
  async (method) => {
    let spies;
    const app = express().use((_req, res) => {
      spies = ['setHeader', 'writeHead', 'end'].map((name) => jest.spyOn(res, name));
      res[method]('/a');
    });
    await send(app, '/');
    expect(spies.map((spy) => spy.mock.calls.length > 0)).toEqual([true, true, true]);
  },
);

test("object-shape: the request and the response have the app's prototypes", async () => {
  const app = express().use((req, res) =>
    res.json([Object.getPrototypeOf(req) === app.request, Object.getPrototypeOf(res) === app.response]),
  );
  expect((await send(app, '/')).body).toEqual([true, true]);
});

test('final-handler, resume: req.next is the next of the router, and is cleared after the outermost', async () => {
  const seen = [];
  const app = express().use((req, _res, next) => next(void seen.push(req.next === next)));
  const host = (req, res) => app(req, res, () => res.end(JSON.stringify([...seen, req.next === undefined])));
  expect((await send(host, '/')).body).toEqual([true, true]);
});

test('final-handler: after an answer, Express meets an error by destroying req.socket', async () => {
  const destroyed = gate();
  const app = express().use((req, res, next) => {
    res.end('whole');
    req.socket = Object.create(req.socket, { destroy: { value: () => destroyed.open('destroyed') } });
    next(new Error('late'));
  });
  expect([(await send(app, '/')).text, await destroyed.opened]).toEqual(['whole', 'destroyed']);
});

test('resume: a route lists its handlers with their method', async () => {
  const show = (req, res) => res.json(req.route.stack.map(({ method, handle }) => [method, handle.length]));
  const app = express().get('/', show, showError);
  expect((await send(app, '/')).body).toEqual([
    ['get', 2],
    ['get', 4],
  ]);
});

test('own-answer: download calls sendFile', async () => {
  const app = express().use((_req, res) =>
    Object.assign(res, { sendFile: () => res.json('called') }).download(__filename),
  );
  expect((await send(app, '/')).body).toBe('called');
});

test('locals, app-settings: the locals and the settings are where they are looked for', async () => {
  const app = express()
    .set('trust proxy', 'loopback')
    .use((req, res) => {
      const trusts = req.app.settings['trust proxy fn'];
      res.json([
        Object.getPrototypeOf(res.locals),
        'settings' in app.locals,
        trusts('127.0.0.1', 0),
        trusts('192.0.2.1', 0),
      ]);
    });
  expect((await send(app, '/')).body).toEqual([null, true, true, false]);
});

test('route-table, route-list, path-templates: a router shows its layers, and hides a sub-app', () => {
  const sub = express();
  const app = express()
    .use(
      '/in/:id',
      express.Router().get('/a', () => undefined),
    )
    .use('/sub', sub);
  const [mounted, subLayer] = (EXPRESS_MAJOR === 4 ? app._router : app.router).stack.slice(-2);
  expect(Boolean(Object.create(mounted).match('/in/1/a'))).toBe(true);
  expect(mounted.rawPath ?? mounted.regexp.source).toBe(
    EXPRESS_MAJOR === 4 ? '^\\/in(?:\\/([^/]+?))\\/?(?=\\/|$)' : '/in/:id',
  );
  expect({ ...mounted.handle.stack[0].route.methods }).toEqual({ get: true });
  expect([subLayer.name, sub.parent === app, sub.mountpath]).toEqual(['mounted_app', true, '/sub']);
});
