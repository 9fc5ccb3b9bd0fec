import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Runs an async function's body in a new process that has the built package as `E`, and gives what it returns. */
function evaluate(body) {
  const program = `const E = require('express-envelope');
    (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
  const cwd = join(__dirname, '../../..');
  return JSON.parse(execFileSync(process.execPath, ['-e', program], { cwd, encoding: 'utf8' }));
}

test('the built classes keep their names', () => {
  expect(evaluate('return [E.ApiError.name, E.errors.Denied().constructor.name]')).toEqual([
    'ApiError',
    'ApiError',
  ]);
});

test("a stack shows a middleware's own name", () => {
  const stack = evaluate(`
    let stack;
    Error.stackTraceLimit = 50;
    const app = require('express')().use(E.requireMode('http'), (req, res) => { stack = new Error().stack; res.end(); });
    await require('supertest')(app).get('/');
    return stack;`);
  expect(stack).toMatch(/ at requireMode \(.*extensions\.js:\d+/);
});

test('the cookie package is loaded by the first request that needs it', () => {
  const result = evaluate(`
    const isLoaded = () => require.resolve('cookie') in require.cache;
    const atStart = isLoaded();
    const login = E.authenticate({ cookie: 'sid', verify: (token) => token });
    const app = require('express')().use(login, (req, res) => res.end(res.locals.user));
    const { text } = await require('supertest')(app).get('/').set('Cookie', 'sid=ann');
    return [atStart, text];`);
  expect(result).toEqual([false, 'ann']);
});
