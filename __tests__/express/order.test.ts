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
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import helmet from 'helmet';
import { drain, hinted, logged, send, showError, throwing } from '../support/http';

const ok = (_req, res) => res.json(1);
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
  ['dumbDownErrors never sees the errors of GET /x', (app) => app.use(helmet(), hide(), routes(), showError)],
  [
    'dumbDownErrors never sees the errors of GET /x',
    (app) => app.get('/up', ok).use(hide(), routes(), writeErrors()),
  ],
  [
    'dumbDownErrors never sees the errors of GET /api/x',
    (app) => app.use('/api', around(restApi(), routes())).use(hide()),
  ],
  [
    'dumbDownErrors never sees the errors of GET /x',
    (app) => app.use(routes(), express.Router().use(hide()), writeErrors()),
  ],
  [
    'dumbDownErrors never sees the errors of a handler',
    (app) => app.use(hide(), throwing(errors.Denied()), writeErrors()),
  ],
  [
    'dumbDownErrors never sees the errors of GET /x',
    (app) => app.use(express().use(hide(), routes(), writeErrors())),
  ],
  ['writeErrors never sees the errors of GET /x', (app) => app.use(express.json(), writeErrors(), routes())],
  ['writeEnvelope stands below GET /x', (app) => app.use(routes(), writeEnvelope(), writeErrors())],
  ['requireUser stands below GET /x', (app) => app.get('/x', ok).use(requireUser())],
  ['coerceParams stands above express.json', (app) => app.post('/x', limit(), express.json(), ok)],
  [
    'dispatchCommand stands above mergeEnvelope',
    (app) => app.use(dispatchCommand(), mergeEnvelope(), routes()),
  ],
  [
    "A preset's after answers before GET /api/late",
    (app) => app.use('/api', around(restApi(), routes())).get('/api/late', ok),
  ],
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
])('a right order logs nothing (%#)', async (mount) => {
  expect(await linesOf(mount(express()))).toEqual([]);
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
