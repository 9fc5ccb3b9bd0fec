import { openApi } from 'express-envelope/openapi';
import { app } from '../../examples/wiki/app';
import { answerChecker, info } from '../support/document';
import { send as sendUnchecked } from '../support/http';

const document = openApi(app, { info });
const check = answerChecker(document);

/** Sends a request to the API, and checks its answer against the document. */
async function send(server, url, options = {}) {
  const answer = await sendUnchecked(server, url, options);
  const { status, body } = answer;
  const path = options.json?.command ? `/json/${options.json.command}` : url.split('?')[0];
  const text = answer.text.replace(/^cb\((.*)\)$/, '$1');
  // No operation is for an unknown command, but its answer has the same form as any other error.
  const operation = body?.resultCode === 'FOSSIL-1102' ? '/json/version' : path;
  check(options.json ? 'POST' : 'GET', operation, { status, type: 'application/json', text });
  return answer;
}

const post = (command, payload, authToken = undefined) =>
  send(app, '/json', { json: { command, payload, authToken } });
const tokenOf = async (name) => (await post('login', { name, password: 'demo' })).body.payload.authToken;

test.each([
  ['whoami', { name: 'nobody' }],
  ['wiki/list', expect.arrayContaining(['Home', 'Install', 'Roadmap'])],
  ['wiki/get/Home', { name: 'Home', content: expect.any(String) }],
  ['wiki/get?name=Install', { name: 'Install' }],
  ['timeline/wiki?limit=1', { limit: 1, timeline: [{}] }],
  ['resultCodes', expect.arrayContaining([expect.objectContaining({ resultCode: 'FOSSIL-3006' })])],
])('%s answers GET and POST', async (path, payload) => {
  expect((await send(app, `/json/${path}`)).body).toMatchObject({ payload });
  expect((await send(app, `/json/${path}`, { json: {} })).body).toMatchObject({ payload });
});

test('/health is outside the API', async () => {
  expect((await sendUnchecked(app, '/health')).text).toBe('ok');
});

test('a login lasts, by token or by cookie, until logout', async () => {
  const { body, headers } = await post('login', { name: 'bob', password: 'demo' });
  const { authToken, loginCookieName } = body.payload;
  const cookie = `${loginCookieName}=${authToken}`;
  expect(headers['set-cookie']).toEqual([`${cookie}; Path=/json; HttpOnly; SameSite=Strict`]);
  expect((await send(app, '/json/whoami', { headers: { cookie } })).body.payload).toEqual({
    name: 'bob',
    authToken,
  });
  expect((await send(app, '/json/whoami?jsonp=cb', { headers: { cookie } })).text).toContain('nobody');
  await post('logout', {}, authToken);
  expect((await post('whoami', {}, authToken)).body.payload.name).toBe('nobody');
});

test('an unknown name, a wrong password and a missing one give the same answer', async () => {
  const attempts = [
    { name: 'nobody', password: 'demo' },
    { name: 'bob', password: 'wrong' },
    { name: 'bob' },
  ];
  for (const attempt of attempts) {
    const { status, body, headers } = await post('login', attempt);
    expect([status, headers['set-cookie'], { ...body, timestamp: 0, procTimeMs: 0 }]).toEqual([
      200,
      undefined,
      {
        fossil: '1',
        timestamp: 0,
        resultCode: 'FOSSIL-2100',
        resultText: 'Login failed',
        command: 'login',
        procTimeMs: 0,
      },
    ]);
  }
});

test('a user creates a page, once, and only by POST', async () => {
  const token = await tokenOf('bob');
  expect((await post('wiki/create', { name: 'New' })).body.resultCode).toBe('FOSSIL-2001');
  expect((await send(app, `/json/wiki/create?name=New&authToken=${token}`)).body.resultCode).toBe(
    'FOSSIL-1102',
  );
  expect((await post('wiki/create', { name: 'New' }, token)).body.payload.user).toBe('bob');
  expect((await post('wiki/create', { name: 'New' }, token)).body.resultCode).toBe('FOSSIL-3005');
});

test.each([
  ['alice', undefined, { pages: expect.any(Number) }],
  ['bob', 'FOSSIL-2002', undefined],
])('user/list and g are for admins: %s', async (name, resultCode, g) => {
  const { body } = await send(app, `/json/user/list?debugFossilG=1&authToken=${await tokenOf(name)}`);
  expect([body.resultCode, body.g]).toEqual([resultCode, g]);
});
