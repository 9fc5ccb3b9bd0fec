import { hasSubscribers } from 'node:diagnostics_channel';
import express from 'express';
import {
  coerceParams,
  dispatchCommand,
  dumbDownErrors,
  envelope,
  errors,
  mergeEnvelope,
  problemFormat,
  reply,
  requireUser,
  restApi,
  sniffJson,
  unknownCommand,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import helmet from 'helmet';
import { checkOrder } from '../../../lib/core/express/order';
import { drain, hinted, logged, send, showError, throwing } from '../../support/http';

const ok = (_req, res) => res.json(1);
const replying = (_req, res) => reply(res, 1);
const pass = (_req, _res, next) => next();
const routes = () => express.Router().get('/x', throwing(errors.Denied()));
const hide = () => dumbDownErrors({ paranoia: 3 });
const limit = () => coerceParams({ limit: 'int' });
const around = ({ before, after }, ...inner) => [before, ...inner, after];

async function linesOf(app) {
  for (const path of ['/x', '/api/x']) await send(app, path);
  await drain();
  return hinted();
}

test.each([
  ['dumbDownErrors never sees the errors of GET /x', (app) => app.use(hide(), routes(), writeErrors())],
  [
    'dumbDownErrors never sees the errors of GET /x',
    (app) => app.use(express.json(), sniffJson(), hide(), routes(), writeErrors()),
  ],
  [
    'dumbDownErrors never sees the errors of GET /x',
    (app) => app.use(express().use(hide(), routes(), writeErrors())),
  ],
  [
    'dumbDownErrors never sees the errors of any route',
    (app) => app.use(routes(), express.Router().use(hide()), writeErrors()),
  ],
  [
    'dumbDownErrors never sees the errors of any route',
    (app) => app.use(hide(), throwing(errors.Denied()), writeErrors()),
  ],
  ['dumbDownErrors stands below the writer', (app) => app.use(routes(), writeErrors(), hide())],
  [
    'dumbDownErrors stands below the writer',
    (app) => app.use('/api', around(restApi(), routes())).use(hide()),
  ],
  ['writeErrors never sees the errors of GET /x', (app) => app.use(writeErrors()).get('/x', replying)],
  ['writeEnvelope stands below GET /x', (app) => app.use(routes(), writeEnvelope(), writeErrors())],
  ['coerceParams stands below GET /x', (app) => app.get('/x', replying).use(limit())],
  [
    "A preset's after answers before GET /api/late/:id",
    (app) => app.use('/api', around(restApi(), routes())).get('/api/late/:id', ok),
  ],
  ['unknownCommand answers before GET /x', (app) => app.use(unknownCommand(), routes(), writeErrors())],
])('the log says once that %s (%#)', async (line, mount) => {
  expect(await linesOf(mount(express()))).toEqual([expect.stringContaining(line)]);
});

test.each([
  (app) => app.use('/open', routes(), writeErrors()).use('/api', routes()).use(hide(), writeErrors()),
  (app) => app.use(routes().use(hide())).get('/public', ok).use(writeErrors()),
  (app) => app.use('/api', routes(), hide()).get('/public', ok).use(writeErrors()),
  (app) => app.use(routes(), hide(), writeErrors()).get('/public', ok),
  (app) =>
    app
      .use('/api', around(restApi({ paranoia: 2 }), routes()))
      .get('/x', ok)
      .use(writeErrors()),
  (app) => app.use('/api', around(restApi(), routes())).use(writeErrors()),
  (app) => app.use('/api', around(envelope(), express().use(routes()))),
  (app) => app.use(express.json(), writeErrors(), routes(), showError),
  (app) => app.get('/up', ok).use(sniffJson()).use('/rpc', ok),
  (app) => app.all('/x', pass, limit()).get('/x', ok),
  (app) => app.all('/x', around(envelope(), limit(), ok)).get('/y', ok),
  (app) => app.use(express.json()).post('/x', limit(), sniffJson(), ok),
  (app) => app.use(express.Router().get('/login', ok).use(requireUser()), routes()),
  (app) => (app.route('/x').get(ok).post(sniffJson(), limit(), ok), app),
  (app) => app.use(dumbDownErrors({ paranoia: 0 }), routes(), writeErrors()),
  (app) => (app.route('/x').get(replying).all(requireUser()).post(ok), app),
  (app) => app.get('/private/:name', requireUser()).use(express.static(__dirname), writeErrors()),
  (app) => app.get('/x', ok).use(writeEnvelope(), unknownCommand(), writeErrors()),
  (app) => app.get('/x', ok).use(requireUser(), writeErrors()),
  (app) => app.use(express.Router().use(writeEnvelope(), sniffJson(), limit()), routes(), writeErrors()),
  (app) => app.use(express.Router().use(sniffJson(), hide(), writeErrors()), routes(), writeErrors()),
  (app) => app.use(express.Router(), writeErrors()).get('/x', replying),
  (app) => app.get('/up', ok).use(helmet(), hide(), routes(), writeErrors()),
  (app) => app.use(dispatchCommand(), mergeEnvelope(), routes(), writeErrors()),
  (app) => app.use('/api', around(restApi(), routes())).options('/api/x', ok),
])('an order that may be meant logs nothing (%#)', async (mount) => {
  const app = mount(express());
  // Otherwise the check would wait for one of our writers, which these requests may never meet.
  checkOrder(app);
  expect(await linesOf(app)).toEqual([]);
});

test('making the middlewares subscribes to nothing in the process', () => {
  express().use(around(restApi(), limit()), hide());
  expect(hasSubscribers('http.server.response.finish')).toBe(false);
});

test('a writer keeps the format above it among many routers, and inside a route', async () => {
  const app = express();
  const problem = () => writeEnvelope({ format: problemFormat() });
  for (const name of ['a', 'b'])
    app.use(`/${name}`, express.Router().use(sniffJson(), problem(), routes(), writeErrors()));
  app.post('/c', sniffJson(), problem(), ok, writeErrors());
  for (const path of ['/a/x', '/b/x', '/c'])
    expect((await send(app, path, { body: '{' })).body.status).toBe(400);
});

test('an error from above writeEnvelope has its format', async () => {
  const write = writeEnvelope({ format: problemFormat() });
  const app = express().use('/api', mergeEnvelope(), write, routes(), writeErrors());
  expect((await send(app, '/api/x', { body: '{' })).body).toMatchObject({ status: 400, code: 1101 });
});

test('a route above writeEnvelope keeps the default format', async () => {
  const app = express().use(routes(), writeEnvelope({ format: problemFormat() }));
  app.get('/new', (_req, res) => reply(res)).use(writeErrors());
  expect((await send(app, '/x')).body.resultCode).toBe('FOSSIL-2002');
});

test.each([[[]], [[showError]], [[writeErrors()]]])(
  'the fault behind a stand-in is logged (%#)',
  async (rest) => {
    const app = express()
      .set('env', 'test')
      .get('/x', throwing(new Error('disk full')));
    const { text } = await send(app.use(hide(), ...rest), '/x');
    await drain();
    expect([text.includes('disk full'), logged().match(/disk full/g)]).toEqual([false, ['disk full']]);
  },
);
